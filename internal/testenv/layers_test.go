package testenv

import (
	"os/exec"
	"slices"
	"strings"
	"testing"
)

func TestAFolderImportsOnlyThoseBeforeIt(t *testing.T) {
	const module = "github.com/nacre-markets/nacre/"
	layers := []string{"internal", "engine", "drop", "ingest", "queries", "analytics", "cmd"}
	layer := func(path string) int {
		folder, _, _ := strings.Cut(strings.TrimPrefix(path, module), "/")
		return slices.Index(layers, folder)
	}
	list := exec.CommandContext(t.Context(), "go", "list", "-f", `{{.ImportPath}} {{join .Imports " "}} {{join .TestImports " "}} {{join .XTestImports " "}}`, "./...")
	list.Dir = Root()
	out, err := list.Output()
	if err != nil || len(out) == 0 {
		t.Fatal(err)
	}
	for line := range strings.Lines(string(out)) {
		paths := strings.Fields(line)
		if layer(paths[0]) < 0 {
			t.Errorf("%s is outside the layout", paths[0])
		}
		for _, imported := range paths[1:] {
			if layer(imported) > layer(paths[0]) || strings.Contains(imported, "duckdb") && layer(paths[0]) != layer("analytics") {
				t.Errorf("%s imports %s", paths[0], imported)
			}
		}
	}
}
