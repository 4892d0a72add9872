package netns

import (
	"context"
	"fmt"
	"io"
	"net/netip"
	"os"
	"os/exec"
	"syscall"
	"time"

	"golang.org/x/sys/unix"
)

// start runs this program again in a new network namespace. Without the privilege
// for that, it asks for a user namespace too, in which the child is root.
func start(ctx context.Context, args []string, variable string, output io.Writer) (*exec.Cmd, error) {
	self, err := os.Executable()
	if err != nil {
		return nil, err
	}
	privileged := &syscall.SysProcAttr{Cloneflags: syscall.CLONE_NEWNET}
	unprivileged := &syscall.SysProcAttr{
		Cloneflags:  syscall.CLONE_NEWNET | syscall.CLONE_NEWUSER,
		UidMappings: []syscall.SysProcIDMap{{HostID: os.Geteuid(), Size: 1}},
		GidMappings: []syscall.SysProcIDMap{{HostID: os.Getegid(), Size: 1}},
	}
	for _, attributes := range []*syscall.SysProcAttr{privileged, unprivileged} {
		child := exec.CommandContext(ctx, self, args...)
		child.Env = append(os.Environ(), variable)
		child.Stdout, child.Stderr = output, output
		child.SysProcAttr = attributes
		child.WaitDelay = 10 * time.Second // for a grandchild that keeps the output open
		if err = child.Start(); err == nil {
			return child, nil
		}
	}
	return nil, err
}

// raiseLoopback brings loopback up, with multicast and the given addresses.
func raiseLoopback(addresses []netip.Addr) error {
	socket, err := unix.Socket(unix.AF_INET, unix.SOCK_DGRAM|unix.SOCK_CLOEXEC, 0)
	if err != nil {
		return err
	}
	defer unix.Close(socket) //nolint:errcheck // Nothing was written.
	request, err := unix.NewIfreq("lo")
	if err != nil {
		return err
	}
	request.SetUint16(unix.IFF_UP | unix.IFF_LOOPBACK | unix.IFF_MULTICAST)
	if err := unix.IoctlIfreq(socket, unix.SIOCSIFFLAGS, request); err != nil {
		return err
	}
	for i, address := range addresses {
		if err := addAddress(socket, fmt.Sprintf("lo:%d", i), address); err != nil {
			return fmt.Errorf("address %v: %w", address, err)
		}
	}
	return nil
}

func addAddress(socket int, alias string, address netip.Addr) error {
	request, err := unix.NewIfreq(alias)
	if err != nil {
		return err
	}
	if err := request.SetInet4Addr(address.AsSlice()); err != nil {
		return err
	}
	return unix.IoctlIfreq(socket, unix.SIOCSIFADDR, request)
}
