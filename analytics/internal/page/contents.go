package page

import (
	"bytes"
	"fmt"
	"regexp"
)

// Users' text is escaped by the time that a page is searched, so only a template can match these.
var (
	emptyNav = []byte("<nav></nav>")
	heading  = regexp.MustCompile(`<h2>([^<]*)`)
	notWord  = regexp.MustCompile(`&\w+;|\W+`)
)

// withContents fills a page's empty nav with a link to each section.
func withContents(html []byte) []byte {
	if !bytes.Contains(html, emptyNav) {
		return html
	}
	nav := []byte(`<nav aria-label="Sections">`)
	html = heading.ReplaceAllFunc(html, func(match []byte) []byte {
		title := bytes.TrimSpace(match[len("<h2>"):])
		id := notWord.ReplaceAll(bytes.ToLower(title), []byte("-"))
		nav = fmt.Appendf(nav, `<a href="#%s">%s</a>`, id, title)
		return fmt.Appendf(nil, `<h2 id="%s">%s`, id, match[len("<h2>"):])
	})
	return bytes.Replace(html, emptyNav, append(nav, "</nav>"...), 1)
}
