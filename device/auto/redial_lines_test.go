package auto

import (
	"bytes"
	"io"
	"testing"

	"github.com/stretchr/testify/require"
)

func FuzzSkipFragments(f *testing.F) {
	f.Add([]byte("\x00\xf8\n98\r\n515,498\r\n509,503"))
	f.Fuzz(func(t *testing.T, data []byte) {
		p := &peeker{r: bytes.NewReader(data)}
		p.skipFragments()
		rest, err := io.ReadAll(p)
		require.NoError(t, err)
		require.True(t, bytes.HasSuffix(data, rest))
		if skipped := len(data) - len(rest); skipped > 0 {
			require.LessOrEqual(t, skipped, maxFragments)
			require.Contains(t, []byte("\r\n"), data[skipped-1])
		}
	})
}
