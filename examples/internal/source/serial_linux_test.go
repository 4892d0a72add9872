package source

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/sys/unix"

	"github.com/vigil/vigil/device"
	"github.com/vigil/vigil/device/auto"
)

// A terminal is the device's end of a pseudo-terminal.
type terminal struct {
	*os.File
	port *os.File // held open so that reading waits for the host rather than fail
}

// plug makes a pseudo-terminal in raw mode, and links path to its port.
func plug(t *testing.T, path string) terminal {
	fd, err := unix.Open("/dev/ptmx", unix.O_RDWR|unix.O_NOCTTY|unix.O_NONBLOCK|unix.O_CLOEXEC, 0)
	if err != nil {
		t.Skipf("no pseudo-terminal: %v", err)
	}
	require.NoError(t, unix.IoctlSetPointerInt(fd, unix.TIOCSPTLCK, 0))
	require.NoError(t, unix.IoctlSetTermios(fd, unix.TCSETS, &unix.Termios{Cflag: unix.CS8 | unix.CREAD | unix.B9600}))
	n, err := unix.IoctlGetUint32(fd, unix.TIOCGPTN)
	require.NoError(t, err)
	port, err := os.OpenFile(fmt.Sprintf("/dev/pts/%d", n), os.O_RDWR|unix.O_NOCTTY, 0)
	require.NoError(t, err)
	require.NoError(t, os.Symlink(port.Name(), path))
	term := terminal{os.NewFile(uintptr(fd), "terminal"), port}
	t.Cleanup(func() { term.unplug(path) })
	return term
}

// unplug removes the link first, since the port's number may go to someone else.
func (term terminal) unplug(path string) {
	_ = os.Remove(path)
	term.port.Close()
	_ = term.Close()
}

func TestSerialPortIsUnpluggedAndReturns(t *testing.T) {
	path := filepath.Join(t.TempDir(), "port")
	term := plug(t, path)
	_, err := term.Write(sixteens(100))
	require.NoError(t, err)
	var notices []string
	src := openPatiently(deadline(t), t, "serial:"+path, auto.Settings{Format: "thinkgear"}, func(s string) { notices = append(notices, s) })
	assert.Zero(t, take(t, src, 100))
	mode, err := unix.IoctlGetTermios(int(term.port.Fd()), unix.TCGETS)
	require.NoError(t, err)
	assert.EqualValues(t, unix.B57600, mode.Cflag&unix.CBAUD)

	term.unplug(path)
	for b := new(device.Block); len(notices) < 2; {
		require.NoError(t, src.Read(b))
	}
	assert.Contains(t, notices[0], "the connection was lost")
	assert.Contains(t, notices[1], "cannot reconnect: opening the port")

	// NaN stands in for as much of this as a busy machine delays. The write ends
	// when the terminal is closed.
	again := plug(t, path)
	go func() { _, _ = again.Write(sixteens(60 * 512)) }()
	for b := new(device.Block); len(b.Samples) == 0 || b.Samples[0][0] != 16*0.2197265625; {
		require.NoError(t, src.Read(b))
	}
	assert.Contains(t, notices[len(notices)-1], "the signal is back")
	assert.GreaterOrEqual(t, src.Status().Lost, int64(150), "waits of 0.1 s and 0.2 s")
}

func TestSerialHandshake(t *testing.T) {
	path := filepath.Join(t.TempDir(), "port")
	term := plug(t, path)
	commands := make(chan string, 1)
	go func() { commands <- play(term, map[string][]byte{"v": []byte("OpenBCI$$$"), "b": cytonPackets(50)}) }()
	src := openPatiently(deadline(t), t, "serial:"+path, auto.Settings{Format: "cyton"}, nil)
	take(t, src, 50)
	require.NoError(t, src.Close())
	term.port.Close()
	assert.Equal(t, "svcbs", <-commands)
}

func TestDevicesThatNeedNoCommand(t *testing.T) {
	var reports []byte
	for i := range byte(100) {
		reports = append(reports, []byte{0: 128 + i, 1: 0x10, 3: 0x80, 31: 0}...)
	}
	for scheme, c := range map[string]struct {
		settings auto.Settings
		data     string
		first    float64
	}{
		"hid:":    {auto.Settings{Format: "emotiv"}, string(reports), 32768 / 7.8},
		"serial:": {auto.Settings{Format: "text:offset=512,scale=4,columns=O2", Rate: 256}, strings.Repeat("515\r\n509\r\n", 100), 12},
	} {
		path := filepath.Join(t.TempDir(), "port")
		_, err := plug(t, path).WriteString(c.data)
		require.NoError(t, err)
		src := openPatiently(deadline(t), t, scheme+path, c.settings, nil)
		var b device.Block
		require.NoError(t, src.Read(&b))
		assert.InDelta(t, c.first, b.Samples[0][0], 1e-9)
		require.NoError(t, src.Close())
	}
}
