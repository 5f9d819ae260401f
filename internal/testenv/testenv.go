// Package testenv finds what some tests need from outside the repository.
// A test skips when the thing is absent, and fails instead when CI is set.
package testenv

import (
	"os"
	"os/exec"
	"path/filepath"
	"testing"
)

// Root returns the repository's top folder.
func Root() string { return root }

// A test starts in its package's folder, and may leave it later.
var root = func() string {
	dir, _ := os.Getwd()
	for dir != filepath.Dir(dir) {
		if _, err := os.Stat(filepath.Join(dir, "go.mod")); err == nil {
			break
		}
		dir = filepath.Dir(dir)
	}
	return dir
}()

// Shared returns the path of a public reference file in ../shared.
func Shared(t testing.TB, name string) string {
	t.Helper()
	path := filepath.Join(Root(), "..", "shared", filepath.FromSlash(name))
	if _, err := os.Stat(path); err != nil {
		absent(t, "the reference file ../shared/"+name)
	}
	return path
}

// Program returns the path of the first of the named programs that is installed.
func Program(t testing.TB, names ...string) string {
	t.Helper()
	for _, name := range names {
		if path, err := exec.LookPath(name); err == nil {
			return path
		}
	}
	absent(t, names[0])
	return ""
}

// Python returns an interpreter that can import the comma-separated modules.
func Python(t testing.TB, modules string) string {
	t.Helper()
	python := Program(t, "python3")
	if exec.CommandContext(t.Context(), python, "-c", "import "+modules).Run() != nil {
		absent(t, "Python with "+modules)
	}
	return python
}

// Kafka returns the address of the broker that NACRE_TEST_KAFKA names.
func Kafka(t testing.TB) string {
	t.Helper()
	address := os.Getenv("NACRE_TEST_KAFKA")
	if address == "" {
		absent(t, "Kafka: export NACRE_TEST_KAFKA=$(scripts/kafka start DIR)")
	}
	return address
}

// QuickFIXJ returns the Java class path that NACRE_TEST_QUICKFIXJ holds.
func QuickFIXJ(t testing.TB) string {
	t.Helper()
	classPath := os.Getenv("NACRE_TEST_QUICKFIXJ")
	if classPath == "" {
		absent(t, "QuickFIX/J: export NACRE_TEST_QUICKFIXJ=$(scripts/quickfixj)")
	}
	return classPath
}

func absent(t testing.TB, what string) {
	t.Helper()
	if os.Getenv("CI") != "" {
		t.Fatalf("needs %s, which CI must provide", what)
	}
	t.Skipf("needs %s", what)
}
