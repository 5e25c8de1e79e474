// Package config reads parameter files, in TOML or JSON, as people save them.
// It gives each value as the text that would follow its flag.
package config

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"

	"membrane/internal/support/format"
	"membrane/internal/support/lists"
)

// maxBytes is the size of the largest parameter file.
const maxBytes = 8 << 20

// File is a parameter file.
type File struct {
	Command  string // the command that it is for, if it says
	Shards   int    // for a run.json, the number of shards of its job
	Settings []Setting
}

// Setting is one key and its value.
type Setting struct {
	Key  string // spelled as flags are: lower case, with hyphens
	Text string
	Null bool // as run.json has for a parameter that was left automatic
}

// field is a key and its value as a parser gives them.
type field struct {
	key   string
	value any
}

// Read reads a parameter file. Of a run.json it takes the job's parameters
// only: not the folder, the shard or the backend of that run.
func Read(path string) (File, error) {
	source, err := os.Open(path)
	if err != nil {
		return File{}, errors.Unwrap(err)
	}
	defer func() { _ = source.Close() }()
	data, err := io.ReadAll(io.LimitReader(source, maxBytes+1))
	if err != nil {
		return File{}, errors.Unwrap(err)
	}
	if len(data) > maxBytes {
		return File{}, fmt.Errorf("the file is larger than the limit of %d MiB", maxBytes>>20)
	}
	file, err := Parse(data)
	if err == nil && file.Command == "" && len(file.Settings) == 0 {
		return File{}, errors.New("the file is empty: it sets nothing")
	}
	return file, err
}

// Parse is Read for a file's bytes. JSON is known by its opening brace, or by
// a comment, which it then refuses.
func Parse(data []byte) (File, error) {
	text, err := decodeText(data)
	if err != nil {
		return File{}, err
	}
	if strings.Count(text, ",") > maxCommas {
		return File{}, fmt.Errorf("it has too many values: the limit is %d in a list, and %d in all", lists.MaxLength, maxCommas)
	}
	parse := parseTOML
	if start := strings.TrimSpace(text); strings.HasPrefix(start, "{") || strings.HasPrefix(start, "/") {
		parse = parseJSON
	}
	fields, err := parse(text)
	if err != nil && strings.Contains(text, "\u00a0") { // text pasted from a page often has no-break spaces
		fields, err = parse(strings.ReplaceAll(text, "\u00a0", " "))
	}
	if err != nil {
		return File{}, err
	}
	byKey, err := index(fields)
	if err != nil {
		return File{}, err
	}
	var file File
	if value, set := byKey["command"]; set {
		command, _ := value.(string)
		if file.Command = strings.ToLower(strings.TrimSpace(command)); file.Command == "" {
			return File{}, errors.New(`"command" must name a command, such as "relax", or be left out`)
		}
	}
	if version, isRecord := byKey["format-version"]; isRecord {
		if fields, err = recordParameters(version, byKey["parameters"]); err != nil {
			return File{}, err
		}
		shards, _ := lists.Int(fmt.Sprint(byKey["shards"]))
		file.Shards = int(shards)
	}
	for _, f := range fields {
		key := flagName(f.key)
		if key == "command" {
			continue
		}
		text, err := valueText(f.value)
		if err != nil {
			return File{}, fmt.Errorf("%.40q %w", f.key, err)
		}
		file.Settings = append(file.Settings, Setting{key, text, f.value == nil})
	}
	return file, nil
}

func recordParameters(version, parameters any) ([]field, error) {
	if n, err := lists.Int(fmt.Sprint(version)); err != nil || n > format.Version {
		return nil, fmt.Errorf("it has format version %v, and this program reads up to %d: %w", version, format.Version, format.ErrNewer)
	}
	fields, ok := parameters.([]field)
	if !ok {
		return nil, errors.New(`it has a format version, as a run.json does, but no "parameters"`)
	}
	_, err := index(fields)
	return fields, err
}

func flagName(key string) string {
	return strings.NewReplacer("_", "-", " ", "-").Replace(strings.ToLower(strings.TrimLeft(strings.TrimSpace(key), "-")))
}

func index(fields []field) (map[string]any, error) {
	byKey, spelling := map[string]any{}, map[string]string{}
	for _, f := range fields {
		name := flagName(f.key)
		if earlier, repeated := spelling[name]; repeated {
			return nil, fmt.Errorf("one key is set twice, as %.40q and as %.40q: keep one", earlier, f.key)
		}
		byKey[name], spelling[name] = f.value, f.key
	}
	return byKey, nil
}

// decodeText gives UTF-8 with plain line ends. Bytes of a legacy code page
// become U+FFFD, which is harmless in a comment and refused in a value.
func decodeText(data []byte) (string, error) {
	assumed := unicode.UTF8
	if len(data) >= 2 && (data[0] == 0) != (data[1] == 0) { // UTF-16 with no mark
		order := unicode.LittleEndian
		if data[0] == 0 {
			order = unicode.BigEndian
		}
		assumed = unicode.UTF16(order, unicode.IgnoreBOM)
	}
	data, _, err := transform.Bytes(unicode.BOMOverride(assumed.NewDecoder()), data)
	if err != nil || bytes.IndexByte(data, 0) >= 0 {
		return "", errors.New("it is not text in UTF-8 or UTF-16")
	}
	text := strings.NewReplacer("\r\n", "\n", "\r", "\n", "\ufeff", "").Replace(string(data))
	return strings.ToValidUTF8(text, string(utf8.RuneError)), nil
}
