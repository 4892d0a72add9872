package neuroscan

import (
	"encoding/binary"
	"fmt"
	"io"
	"math"
	"net"
	"slices"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/vigil/vigil/device"
	"github.com/vigil/vigil/device/internal/devicetest"
)

const perMessage = 5 // samples

func message(kind string, body []byte) []byte {
	return append(binary.BigEndian.AppendUint32([]byte(kind), uint32(len(body))), body...)
}

// info describes a stream with one event channel and half a microvolt a count.
func info(channels, rate, width int) []byte {
	var b []byte
	for _, v := range []int{28, channels, 1, perMessage, rate, width} {
		b = appendCount(b, v, 4)
	}
	return message(msgInfo, le.AppendUint32(b, math.Float32bits(0.5)))
}

// edfHeader gives the first of two channels a gain of 2 µV, and the second none.
func edfHeader() []byte {
	return message(msgEDF, fmt.Appendf(nil, "%-252s%-4d%-16s%-16s%160s%-8s%-8s%-8d%-8d%-8d%-8d%-8d%-8d%-8d%-8d%240s",
		"0", 2, "O2", "VEOG", "", "mV", "uV", -2, 0, 2, 0, -1000, 0, 1000, 0, ""))
}

// block returns message k of two channels. Trigger 9 is held from sample 4 to 6.
func block(k, width int) []byte {
	var b []byte
	for i := k * perMessage; i < (k+1)*perMessage; i++ {
		trigger := 0x100
		if i >= 4 && i <= 6 {
			trigger += 9
		}
		b = appendCount(appendCount(appendCount(b, i, width), -i, width), trigger, width)
	}
	if width == 2 {
		return message(msgSamples16, b)
	}
	return message(msgSamples32, b)
}

func connect(r io.Reader) (device.Source, error) {
	return Connect(struct {
		io.Reader
		io.Writer
	}{r, io.Discard})
}

func replay(t *testing.T, messages ...[]byte) *devicetest.Result {
	t.Helper()
	src, err := connect(pipe(slices.Concat(messages...)))
	require.NoError(t, err)
	return devicetest.Read(t, src)
}

func acquisition(n int) devicetest.Case {
	data := slices.Concat(info(2, 100, 2), edfHeader())
	for k := range n {
		data = append(data, block(k, 2)...)
	}
	return devicetest.Case{Open: connect, Data: data}
}

func TestAcquireConformance(t *testing.T) { devicetest.Run(t, acquisition(12)) }

func TestAcquireAllocatesNothing(t *testing.T) {
	devicetest.Steady(t, devicetest.Case{Open: connect, Data: slices.Concat(info(2, 100, 2), block(5, 2))})
}

func FuzzAcquire(f *testing.F) {
	devicetest.Fuzz(f, acquisition(2), slices.Concat(info(2, 100, 4), block(0, 4), message(msgStop, nil)))
}

func BenchmarkAcquire(b *testing.B) { devicetest.Bench(b, acquisition(1000)) }

func TestAcquireOverLoopback(t *testing.T) {
	l, err := net.Listen("tcp", "127.0.0.1:0")
	require.NoError(t, err)
	defer func() { _ = l.Close() }()
	heard := make(chan []string, 1)
	go func() {
		var kinds []string
		defer func() { heard <- kinds }()
		conn, err := l.Accept()
		if err != nil {
			return
		}
		defer func() { _ = conn.Close() }()
		replies := map[string][]byte{msgAskInfo: info(2, 100, 4), msgAskEDF: edfHeader(), msgStartSending: block(0, 4)}
		for head := make([]byte, headSize); !slices.Contains(kinds, msgClosing); {
			if _, err := io.ReadFull(conn, head); err != nil {
				return
			}
			kinds = append(kinds, string(head[:kindSize]))
			if _, err := conn.Write(replies[string(head[:kindSize])]); err != nil {
				return
			}
		}
	}()

	conn, err := net.Dial("tcp", l.Addr().String())
	require.NoError(t, err)
	defer func() { _ = conn.Close() }()
	require.NoError(t, conn.SetDeadline(time.Now().Add(time.Minute)))
	c, err := Connect(conn)
	require.NoError(t, err)
	assert.Equal(t, []device.Channel{{Label: "O2", Rate: 100, Unit: "uV"}, {Label: "VEOG", Rate: 100, Unit: "uV"}}, c.Info().Channels)

	var b device.Block
	require.NoError(t, c.Read(&b), "a message is delivered without waiting for the next")
	assert.Equal(t, [][]float64{{0, 2, 4, 6, 8}, {0, -0.5, -1, -1.5, -2}}, b.Samples)
	require.NoError(t, c.Stop())
	assert.Equal(t, []string{msgAskInfo, msgAskEDF, msgStart, msgStartSending, msgStopSending, msgClosing}, <-heard)
	assert.ErrorIs(t, c.Read(&b), io.EOF)
}

func TestAcquireWithoutEDFHeader(t *testing.T) {
	got := replay(t, info(2, 100, 2), block(0, 2), message("FILE\x00\x01\x00\x01", []byte("setup")), block(1, 2),
		message(msgDisconnected, nil), block(2, 2))
	require.NoError(t, got.Err)
	assert.Equal(t, device.Channel{Label: "2", Rate: 100, Unit: "uV", Min: -16384, Max: 16383.5}, got.Info.Channels[1])
	assert.Equal(t, 2*perMessage, got.Len())
	assert.Equal(t, []device.Label{{Onset: 0.04, Name: "9"}}, got.Labels)
	assert.EqualValues(t, 1, got.Status.UnknownPackets)
	assert.Contains(t, problems(got), "they are numbered")
}

func TestAcquireFindsItsPlace(t *testing.T) {
	damaged := block(1, 2)
	damaged[2] = 'x'
	got := replay(t, info(2, 100, 2), block(0, 2), damaged, block(2, 2), []byte("DATA noise"), block(3, 2))
	assert.EqualValues(t, perMessage, got.Status.Lost)
	assert.EqualValues(t, len(damaged)+10, got.Status.SkippedBytes)
	assert.True(t, math.IsNaN(got.Samples[0][perMessage]))
	assert.Equal(t, 9.5, got.Samples[0][19])
}

func TestAcquireRefusals(t *testing.T) {
	for want, data := range map[string][]byte{
		"is it Acquire?":      []byte("HTTP/1.1 400 Bad Request\r\n\r\n"),
		"claims 9999999 chan": info(9999999, 100, 2),
		"rate of -1 Hz":       info(2, -1, 2),
		"3 bytes a sample":    info(2, 100, 3),
		"sent no samples":     info(2, 100, 2),
	} {
		_, err := connect(pipe(data))
		assert.ErrorContains(t, err, want)
	}
	got := replay(t, info(2, 100, 2), block(0, 2), info(2, 500, 2), block(1, 2))
	assert.ErrorContains(t, got.Err, "changed its setup at 0.050 s")
}
