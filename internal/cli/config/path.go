package config

import (
	"fmt"
	"os"
	"regexp"
	"strings"
	"unicode"
)

// shellStart matches a first component that a shell would replace: ~ or ~user, or
// the variable $NAME, ${NAME} or %NAME%.
var shellStart = regexp.MustCompile(`^(?:~[^/\\]*|\$([A-Za-z_]\w*)|\$\{(\w+)\}|%(\w+)%)([/\\]|$)`)

// Path reads the path of a file or folder. It expands a leading ~ or environment
// variable, since no shell does that for a parameter file, for --out=~/x or on Windows.
func Path(text string) (string, error) {
	if strings.ContainsFunc(text, unicode.IsControl) {
		if strings.IndexFunc(text, unicode.IsControl) == len(text)-1 && strings.HasSuffix(text, "\r") {
			return "", fmt.Errorf("the path %.80q ends with a control character, a carriage return: save the script with Unix line ends", text)
		}
		return "", fmt.Errorf(`the path %.80q has a control character, since in double quotes a backslash makes \t a tab and \n a new line: write it with forward slashes`, text)
	}
	m := shellStart.FindStringSubmatch(text)
	if m == nil {
		return text, nil
	}
	start, variable := strings.TrimSuffix(m[0], m[4]), m[1]+m[2]+m[3]
	value := os.Getenv(variable)
	if start == "~" {
		value, _ = os.UserHomeDir()
	}
	if value == "" {
		return "", fmt.Errorf("cannot tell which folder %.40s stands for: write the path in full, or begin it with ./ to use that very name", start)
	}
	return value + text[len(start):], nil
}
