package netns

import (
	"net"
	"net/netip"
	"testing"

	"github.com/stretchr/testify/require"
)

func TestOnlyLoopbackIsUp(t *testing.T) {
	Run(t, func(t *testing.T) {
		interfaces, err := net.Interfaces()
		require.NoError(t, err)
		require.NotEmpty(t, interfaces)
		for _, i := range interfaces {
			require.Equal(t, i.Flags&net.FlagLoopback != 0, i.Flags&net.FlagUp != 0, i.Name)
		}
	})
}

func TestAddressInSubtest(t *testing.T) {
	t.Run("a name (with signs)+", func(t *testing.T) {
		Run(t, func(t *testing.T) {
			listener, err := net.Listen("tcp", "192.0.2.1:0")
			require.NoError(t, err)
			defer func() { _ = listener.Close() }()
			conn, err := net.Dial("tcp", listener.Addr().String())
			require.NoError(t, err)
			defer func() { _ = conn.Close() }()
			require.Contains(t, conn.LocalAddr().String(), "192.0.2.1:")
		}, netip.MustParseAddr("192.0.2.1"))
	})
}
