package config

import (
	"fmt"
	"strings"

	"github.com/pelletier/go-toml/v2/unstable"
)

// lineOf returns ":N" for the line that sets a fault's key or, if the key is
// left out, starts the nearest table around it. The key "=V" finds the
// number V. Text is valid TOML.
func lineOf(text []byte, key string) string {
	l := locator{offsets: map[string]uint32{}, counts: map[string]int{}}
	var parser unstable.Parser
	parser.Reset(text)
	for table := ""; parser.NextExpression(); {
		switch node := parser.Expression(); node.Kind {
		case unstable.Table, unstable.ArrayTable:
			table = l.path("", node)
		case unstable.KeyValue:
			l.value(l.path(table, node), node.Value())
		}
	}
	for key = "." + key; key != ""; key = key[:strings.LastIndexAny(key, ".[")] {
		if offset, ok := l.offsets[key]; ok {
			return fmt.Sprintf(":%d", 1+strings.Count(string(text[:offset]), "\n"))
		}
	}
	return ""
}

type locator struct {
	offsets map[string]uint32
	counts  map[string]int // of each array of tables so far
}

func (l locator) path(path string, node *unstable.Node) string {
	for keys := node.Key(); keys.Next(); {
		path += "." + strings.ToLower(string(keys.Node().Data))
		if node.Kind == unstable.ArrayTable && keys.IsLast() {
			l.counts[path]++
		}
		if n := l.counts[path]; n > 0 {
			path += fmt.Sprintf("[%d]", n)
		}
		if _, seen := l.offsets[path]; !seen {
			l.offsets[path] = keys.Node().Raw.Offset
		}
	}
	return path
}

func (l locator) value(path string, node *unstable.Node) {
	if node.Kind == unstable.Float || node.Kind == unstable.Integer {
		l.offsets[".="+string(node.Data)] = node.Raw.Offset
	}
	if _, seen := l.offsets[path]; !seen && node.Kind == unstable.InlineTable {
		l.offsets[path] = node.Raw.Offset
	}
	for i, children := 1, node.Children(); children.Next(); i++ {
		if child := children.Node(); node.Kind == unstable.InlineTable {
			l.value(l.path(path, child), child.Value())
		} else {
			l.value(fmt.Sprintf("%s[%d]", path, i), child)
		}
	}
}
