package stream

import (
	"bytes"
	"io"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/vigil/vigil/device"
	"github.com/vigil/vigil/device/internal/devicetest"
)

// A toy decodes digits as samples, '?' as a loss, and '-' and '+' as contact.
type toy struct{ *Decoder }

func (t toy) Info() device.Info { return t.Decoder.Info }

func open(r io.Reader) (device.Source, error) {
	d := New("toy", r)
	d.Info = device.Info{Format: "toy", Channels: []device.Channel{{Rate: 1}, {Rate: 1}}}
	d.Step = func() bool {
		if len(d.Bytes()) == 0 {
			return false
		}
		switch c := d.Bytes()[0]; {
		case c >= '0' && c <= '9':
			d.Emit(float64(c-'0'), -float64(c-'0'))
		case c == '?':
			d.Lose(1)
		case c == '-' || c == '+':
			d.SetContact(1, c == '+')
		default:
			d.Skip(1)
			return true
		}
		d.Take(1)
		return true
	}
	return toy{d}, nil
}

func TestConformance(t *testing.T) {
	c := devicetest.Case{Open: open, Data: []byte("12-34+5?6noise789"), Recovers: 3}
	devicetest.Run(t, c)
	c.Data = bytes.Repeat(c.Data, 50)
	devicetest.Steady(t, c)
}

func TestContactAndProblems(t *testing.T) {
	src, _ := open(bytes.NewReader([]byte("1-2+xx3y")))
	got := devicetest.Read(t, src)
	assert.Equal(t, [][]bool{{false, false, false}, {false, true, false}}, got.NoContact)
	assert.Equal(t, []string{
		"byte 4: noise or damage; bytes skipped: 2",
		"byte 7: the stream is cut short or ends in noise; bytes left over: 1",
	}, got.Status.Problems)
}

func TestLookingAheadIsBounded(t *testing.T) {
	data := devicetest.Noise(2 * Size)
	d := New("toy", bytes.NewReader(data))
	d.More()
	d.Take(5)
	d.Step = func() bool { return false }
	assert.ErrorIs(t, d.Read(new(device.Block)), io.ErrShortBuffer)
	assert.Equal(t, data[5:5+Size], d.Bytes())
}

type readerFunc func([]byte) (int, error)

func (f readerFunc) Read(p []byte) (int, error) { return f(p) }

func TestReadDoesNotWaitWithSamplesInHand(t *testing.T) {
	reads := 0
	src, _ := open(readerFunc(func(p []byte) (int, error) { reads++; return copy(p, "12"), nil }))
	require.NoError(t, src.Read(new(device.Block)))
	assert.Equal(t, 1, reads)
}

func TestReaderThatNeverDeliversIsAnError(t *testing.T) {
	src, _ := open(readerFunc(func([]byte) (int, error) { return 0, nil }))
	assert.ErrorIs(t, src.Read(new(device.Block)), io.ErrNoProgress)
}
