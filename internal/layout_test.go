// Package internal holds only the test of the rules on who imports whom.
package internal

import (
	"go/parser"
	"go/token"
	"io/fs"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
)

const module = "github.com/vigil/vigil/"

// reach lists the other top-level directories that each may import, besides internal.
var reach = map[string][]string{
	"wavelet": nil, "features": nil, "svm": nil, "mlp": nil, "regress": nil, "device": nil,
	"detect": {"wavelet", "features", "svm", "mlp", "regress", "device"},
}

// confined lists the dependencies that only some directories may import.
var confined = map[string]string{
	"gonum.org/v1/plot": "examples/", "go.bug.st/serial": "examples/", "golang.org/x/text": "device/text/", "C": "nowhere",
}

func TestImports(t *testing.T) {
	root, files := os.DirFS(".."), 0
	require.NoError(t, fs.WalkDir(root, ".", func(name string, _ fs.DirEntry, err error) error {
		if err != nil || !strings.HasSuffix(name, ".go") || strings.HasSuffix(name, "_test.go") {
			return err
		}
		f, err := parser.ParseFile(token.NewFileSet(), "../"+name, nil, parser.ImportsOnly)
		require.NoError(t, err)
		files++
		top, _, _ := strings.Cut(name, "/")
		for _, spec := range f.Imports {
			path := strings.Trim(spec.Path.Value, `"`)
			for dependency, dir := range confined {
				if strings.HasPrefix(path+"/", dependency+"/") {
					require.True(t, strings.HasPrefix(name, dir), "%s imports %s", name, path)
				}
			}
			allowed, bound := reach[top]
			if rest, ours := strings.CutPrefix(path, module); ours && bound {
				other, _, _ := strings.Cut(rest, "/")
				require.True(t, other == top || other == "internal" || slices.Contains(allowed, other), "%s imports %s", name, path)
			}
		}
		return nil
	}))
	require.Greater(t, files, 100)
}
