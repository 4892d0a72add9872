package main

import (
	"testing"

	"github.com/stretchr/testify/require"
)

func TestDisassembly(t *testing.T) {
	code, ranges, mark := disassembly([]byte(`
0000000000000010 <example.org/internal/vec.dot>:
   10:      	bl	0x30 <fmt.Println>
   14:      	b.ne	0x10 <example.org/internal/vec.dot>
0000000000000020 <main.boundary>:
   20:      	ret
0000000000000030 <fmt.Println>:
   30:      	ret
`))
	require.Equal(t, map[uint64]string{0x10: "b\telsewhere\n", 0x14: "b.ne\telsewhere\n", 0x20: "ret\n"}, code)
	require.Equal(t, []string{"0x10..0x1f", "0x20..0x2f"}, ranges)
	require.EqualValues(t, 0x20, mark)
}

func TestKernelsRun(t *testing.T) {
	for _, k := range kernels() {
		require.NotPanics(t, k.run, k.name)
	}
}
