package config

import (
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"
	"time"
	"unicode/utf8"

	"github.com/BurntSushi/toml"

	"membrane/internal/support/lists"
)

// The parsers take seconds over millions of values or keys, and longer over deep
// nesting, so files that no job could need are refused before they see them.
const (
	maxCommas    = 5 * lists.MaxLength
	maxKeys      = 1000
	maxKeyLength = 1000
	maxBrackets  = 1000
)

func checkTOMLSize(text string) error {
	keys, brackets := 0, 0
	for line := range strings.Lines(text) {
		line, _, _ = strings.Cut(line, "#")
		key, _, sets := strings.Cut(line, "=")
		if sets {
			keys++
		}
		brackets += strings.Count(line, "[") + strings.Count(line, "{")
		switch {
		case sets && len(key) > maxKeyLength:
			return fmt.Errorf("a key is longer than the limit of %d characters", maxKeyLength)
		case keys > maxKeys:
			return fmt.Errorf("it has more than the limit of %d keys", maxKeys)
		case brackets > maxBrackets:
			return fmt.Errorf("it has more than the limit of %d brackets", maxBrackets)
		}
	}
	return nil
}

func parseTOML(text string) ([]field, error) {
	if err := checkTOMLSize(text); err != nil {
		return nil, err
	}
	var values map[string]any
	if _, err := toml.Decode(text, &values); err != nil {
		var syntax toml.ParseError
		if !errors.As(err, &syntax) {
			return nil, err
		}
		return nil, syntaxError(text, syntax.Position.Line, syntax.Message,
			`write key = value, as in k = 0.02, v = [0.1, 0.5], v = "0:0.9:0.1" or method = "newton"`)
	}
	var fields []field
	for _, key := range slices.Sorted(maps.Keys(values)) {
		fields = append(fields, field{key, values[key]})
	}
	return fields, nil
}

func parseJSON(text string) ([]field, error) {
	var syntax *json.SyntaxError
	if err := json.Unmarshal([]byte(text), new(json.RawMessage)); errors.As(err, &syntax) {
		line := 1 + strings.Count(text[:max(0, syntax.Offset-1)], "\n")
		return nil, syntaxError(text, line, syntax.Error(), "JSON has double quotes, and no comments, trailing commas, NaN or Infinity")
	}
	return jsonFields(text, true)
}

// jsonFields reads an object key by key, since a map would hide a repeated one.
// At the top level it does the same for the parameters of a run.json.
func jsonFields(object string, top bool) ([]field, error) {
	decoder := json.NewDecoder(strings.NewReader(object))
	decoder.UseNumber()
	if opening, _ := decoder.Token(); opening != json.Delim('{') {
		return nil, errors.New(`"parameters" is not an object`)
	}
	var fields []field
	for decoder.More() {
		key, err := decoder.Token()
		if err != nil {
			return nil, err
		}
		f := field{key: fmt.Sprint(key)}
		if top && flagName(f.key) == "parameters" {
			var inner json.RawMessage
			if err = decoder.Decode(&inner); err == nil {
				f.value, err = jsonFields(string(inner), false)
			}
		} else {
			err = decoder.Decode(&f.value)
		}
		if err != nil {
			return nil, err
		}
		fields = append(fields, f)
	}
	return fields, nil
}

func syntaxError(text string, line int, message, advice string) error {
	shown := ""
	if lines := strings.SplitN(text, "\n", max(line, 1)+1); line >= 1 && line <= len(lines) {
		shown = strings.TrimSpace(lines[line-1])
	}
	_, value, _ := strings.Cut(shown, "=")
	if strings.HasPrefix(shown, `"`) || strings.HasPrefix(shown, "{") { // JSON
		_, value, _ = strings.Cut(shown, ":")
	}
	value, _, _ = strings.Cut(value, "#")
	value = strings.Trim(value, " \t,")
	_, notAList := lists.Floats(value)
	switch retyped := lists.Advice(value); {
	case strings.ContainsAny(shown, "“”‘’"):
		advice = "replace the curly quotes by straight ones"
	case strings.ContainsAny(shown, "\u2212\u2013"):
		advice = "replace the Unicode minus by a hyphen, or put the value in quotes"
	case strings.HasPrefix(shown, "```"):
		advice = "remove the Markdown fence"
	case strings.Contains(shown, `\`):
		advice = "write a path with forward slashes"
	case notAList == nil && strings.ContainsAny(value, "/:"):
		advice = fmt.Sprintf("put it in quotes, as %.60q", value)
	case retyped != "" && !strings.ContainsAny(value, `"'`):
		advice = retyped + ", in quotes"
	}
	return fmt.Errorf("line %d, %.60q: %.200s (%s)", line, shown, message, advice)
}

// valueText spells a value as it would be typed. Its errors follow the key.
func valueText(value any) (string, error) {
	switch v := value.(type) {
	case nil:
		return "", nil
	case string:
		if strings.ContainsRune(v, utf8.RuneError) {
			return "", errors.New("has a character of an unknown encoding: save the file as UTF-8")
		}
		return v, nil
	case bool, int64, float64, json.Number:
		return fmt.Sprint(v), nil
	case time.Time:
		return "", errors.New("reads as a date or a time of day: put the value in quotes")
	case []any:
		return arrayText(v)
	}
	return "", errors.New("is a section or a table: put every parameter at the top level")
}

func arrayText(array []any) (string, error) {
	if len(array) > lists.MaxLength {
		return "", fmt.Errorf("has more than the limit of %d values", lists.MaxLength)
	}
	texts := make([]string, len(array))
	for i, item := range array {
		if _, nested := item.([]any); nested || item == nil {
			return "", errors.New("must be a flat list with no gaps")
		}
		var err error
		if texts[i], err = valueText(item); err != nil {
			return "", err
		}
		if strings.Contains(texts[i], ",") || strings.TrimSpace(texts[i]) == "" {
			return "", fmt.Errorf("has the ambiguous item %.40q: give one number or range an item, with a point as the decimal mark", texts[i])
		}
	}
	// An array's commas are no decimal marks, which a space after each makes plain.
	if text := strings.Join(texts, ","); len(lists.Doubts(text, false)) == 0 {
		return text, nil
	}
	return strings.Join(texts, ", "), nil
}
