package lookahead

import (
	"bytes"
	"io"
	"math"
	"math/rand/v2"
	"testing"
	"testing/iotest"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestAgreesWithASlice(t *testing.T) {
	data := make([]byte, 1<<20)
	_, _ = rand.NewChaCha8([32]byte{}).Read(data)
	rng := rand.New(rand.NewPCG(1, 2))
	r := New(iotest.HalfReader(bytes.NewReader(data)))
	for pos, mark := 0, -1; pos < len(data); {
		n := rng.IntN(3 * minSize)
		end := min(pos+n, len(data))
		switch op := rng.IntN(8); {
		case op < 3:
			require.Equal(t, data[pos:end], append([]byte{}, r.Peek(n)...))
		case op < 7:
			r.Discard(int64(n))
			pos = end
		case mark < 0:
			r.Mark()
			mark = pos
		default:
			r.Rewind()
			pos, mark = mark, -1
		}
		require.EqualValues(t, pos, r.Offset())
	}
	assert.NoError(t, r.Err())
}

func TestMemoryFollowsWhatArrives(t *testing.T) {
	r := New(bytes.NewReader(make([]byte, 1<<20)))
	r.Discard(1<<20 - 10)
	assert.Len(t, r.Peek(math.MaxInt), 10)
	assert.Equal(t, minSize, cap(r.buf))
}

type idle struct{}

func (idle) Read([]byte) (int, error) { return 0, nil }

func TestAnIdleInputFails(t *testing.T) {
	r := New(idle{})
	assert.Empty(t, r.Peek(1))
	assert.ErrorIs(t, r.Err(), io.ErrNoProgress)
}
