package figures

import (
	"bytes"
	_ "embed"
	"html/template"
	"os"
	"strings"
)

//go:embed page.html
var pageTemplate string

// Page shows the figures in one static file, which links to their folders beside it.
type Page []Result

// Save writes path.html.
func (p Page) Save(path string) error {
	layout, err := template.New("page").Funcs(template.FuncMap{"typeset": typeset}).Parse(pageTemplate)
	if err != nil {
		return err
	}
	var page bytes.Buffer
	if err := layout.Execute(&page, p); err != nil {
		return err
	}
	return os.WriteFile(path+".html", page.Bytes(), 0o666)
}

// typeset lowers the subscripts of the two velocities.
func typeset(text string) template.HTML {
	subscripts := strings.NewReplacer("v_c", "v<sub>c</sub>", "v_B", "v<sub>B</sub>")
	return template.HTML(subscripts.Replace(template.HTMLEscapeString(text)))
}
