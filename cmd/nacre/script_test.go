package main

import (
	"crypto/sha256"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"strconv"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"

	"github.com/nacre-markets/nacre/internal/testenv"
)

// The test binary doubles as nacre, so DuckDB is linked only once.
func TestMain(m *testing.M) { testscript.Main(m, map[string]func(){"nacre": main}) }

func scripts(t *testing.T, dir string, env ...string) {
	testscript.Run(t, testscript.Params{
		Dir: filepath.Join("testdata", dir), RequireExplicitExec: true,
		Setup: func(e *testscript.Env) error {
			e.Vars = append(e.Vars, append(env, "ROOT="+testenv.Root())...)
			return nil
		},
		Cmds: map[string]func(*testscript.TestScript, bool, []string){"tree": tree, "damage": damage, "copy": copyTree, "capture": capture},
	})
}

func TestCommands(t *testing.T) { scripts(t, "script") }

func TestRealData(t *testing.T) { scripts(t, "shared", "SHARED="+testenv.Shared(t, "data")) }

func TestOtherReaders(t *testing.T) {
	scripts(t, "python", "PYTHON="+testenv.Python(t, "duckdb, polars, pyarrow"))
}

// tree DIR OUT lists every name under DIR, and each file's checksum, in OUT.
func tree(ts *testscript.TestScript, _ bool, args []string) {
	var listing []byte
	root := os.DirFS(ts.MkAbs(args[0]))
	ts.Check(fs.WalkDir(root, ".", func(path string, _ fs.DirEntry, err error) error {
		data, _ := fs.ReadFile(root, path) // a folder has none
		listing = fmt.Appendf(listing, "%s %x\n", path, sha256.Sum256(data))
		return err
	}))
	ts.Check(os.WriteFile(ts.MkAbs(args[1]), listing, 0o666))
}

// capture NAME REGEXP sets a variable to the first match in the last command's output.
func capture(ts *testscript.TestScript, _ bool, args []string) {
	match := regexp.MustCompile(args[1]).FindString(ts.ReadFile("stdout"))
	if match == "" {
		ts.Fatalf("nothing matches %s", args[1])
	}
	ts.Setenv(args[0], match)
}

// copy FROM TO copies a folder.
func copyTree(ts *testscript.TestScript, _ bool, args []string) {
	ts.Check(os.CopyFS(ts.MkAbs(args[1]), os.DirFS(ts.MkAbs(args[0]))))
}

// damage GLOB flip|cut|remove|copy [OFFSET] harms the first file that matches.
func damage(ts *testscript.TestScript, _ bool, args []string) {
	paths, _ := filepath.Glob(ts.MkAbs(args[0]))
	if len(paths) == 0 {
		ts.Fatalf("nothing matches %s", args[0])
	}
	path, data := paths[0], []byte(ts.ReadFile(paths[0]))
	offset, _ := strconv.Atoi(args[len(args)-1])
	switch args[1] {
	case "flip":
		data[offset] ^= 1
	case "cut":
		data = data[:offset]
	case "copy":
		path += " copy.parquet"
	case "remove":
		ts.Check(os.Remove(path))
		return
	}
	ts.Check(os.WriteFile(path, data, 0o666))
}
