// Package page presents query results as self-contained HTML: one style sheet,
// one way to head and print each column, and the templates that pages share.
// A page runs no script and loads nothing, and all text in it is escaped.
package page

import (
	"bytes"
	"crypto/sha256"
	"embed"
	"fmt"
	"html/template"
	"io"
	"io/fs"
	"regexp"
	"strings"

	"github.com/nacre-markets/nacre/internal/disk"
	"github.com/nacre-markets/nacre/internal/tabular"
)

//go:embed templates
var shared embed.FS

// Templates parses a package's own templates together with the shared ones.
func Templates(own fs.FS, patterns ...string) *template.Template {
	return TemplatesWith(nil, own, patterns...)
}

// TemplatesWith is Templates for a package that has functions of its own too.
func TemplatesWith(funcs template.FuncMap, own fs.FS, patterns ...string) *template.Template {
	t := template.New("").Funcs(funcs).Funcs(template.FuncMap{
		"list":      func(items ...any) []any { return items },
		"venueName": VenueName,
		"folder":    MemberFolder,
	})
	return template.Must(template.Must(t.ParseFS(shared, "templates/*")).ParseFS(own, patterns...))
}

// Render writes a page whole, or leaves the file as it was.
func Render(path string, templates *template.Template, name string, data any) error {
	var html bytes.Buffer
	if err := templates.ExecuteTemplate(&html, name, data); err != nil {
		return err
	}
	return disk.Replace(path, func(w io.Writer) error {
		_, err := w.Write(withContents(html.Bytes()))
		return err
	})
}

// Folder makes a symbol safe as a folder's, and keeps different ones apart.
func Folder(member string) string {
	var name strings.Builder
	for _, b := range []byte(member) {
		if 'A' <= b && b <= 'Z' || '0' <= b && b <= '9' {
			name.WriteByte(b)
		} else {
			fmt.Fprintf(&name, "_%02x", b)
		}
	}
	return name.String()
}

var (
	plainName = regexp.MustCompile(`^[A-Z0-9]{1,40}$`)
	notPlain  = regexp.MustCompile(`[^A-Z0-9]+`)
)

// MemberFolder does the same for a firm or an imported MPID, whose name can be long. A digest keeps
// apart names that differ only in what a file system cannot be trusted with.
func MemberFolder(member string) string {
	if plainName.MatchString(member) {
		return member
	}
	name, digest := notPlain.ReplaceAllString(strings.ToUpper(member), "-"), sha256.Sum256([]byte(member))
	return strings.TrimLeft(fmt.Sprintf("%s-%x", strings.TrimRight(name[:min(len(name), 40)], "-"), digest[:6]), "-")
}

// Write writes the table as csv or json.
func (t Table) Write(out io.Writer, format string) error {
	w, err := tabular.NewWriter(out, format)
	if err != nil {
		return err
	}
	return t.WriteAll(w)
}
