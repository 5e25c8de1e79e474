package cli

import (
	"encoding/json"
	"fmt"
	"io"
	"os"

	"membrane/internal/run/work"
)

// servesProgram reports whether the caller is a program, such as the Python package.
// Stderr then has a JSON object on each line, whose messages name parameters as
// work.Spelling reads them, and the end of stdin stops the run as Ctrl-C does.
func servesProgram() bool { return os.Getenv("MEMBRANE_EVENTS") == "json" }

func sendEvent(w io.Writer, kind string, value any) {
	_ = json.NewEncoder(w).Encode(map[string]any{kind: value})
}

// say writes a message: to a program as an event of the kind, and to a person after the label.
func say(w io.Writer, kind, label, message string) {
	if servesProgram() {
		sendEvent(w, kind, message)
		return
	}
	_, _ = fmt.Fprintf(w, "%s: %s\n", label, work.Flags().Spell(message))
}
