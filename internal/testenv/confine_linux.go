package testenv

import (
	"bytes"
	"errors"
	"fmt"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"syscall"
	"testing"

	"golang.org/x/sys/unix"
)

// outerVariable tells a confined run which namespaces it was started from.
const outerVariable = "TESTENV_OUTER_NAMESPACES"

// Confined runs a top-level test again, in namespaces of its own: with loopback alone, a scratch HOME, and a /dev
// that holds only null, zero, urandom, new pseudo-terminals and an empty bus/usb/001. Whatever it leaves running ends with it.
//
// It returns true in that run, and false in the outer one, which then has nothing more to do.
// Where the namespaces cannot be made the test skips, even in CI.
func Confined(t *testing.T) bool {
	t.Helper()
	outer := os.Getenv(outerVariable)
	if outer == "" {
		runConfined(t)
		return false
	}
	own, err := namespaces()
	shared := strings.Contains(outer, own[0]) || strings.Contains(outer, own[1])
	if err != nil || shared || os.Getpid() != 1 {
		t.Fatalf("%s is set, but this is no confined run (%v)", outerVariable, err)
	}
	if err := errors.Join(onlyLoopback(), privateDev(t.TempDir())); err != nil {
		t.Skipf("a namespace with loopback alone and a private /dev cannot be set up here: %v", err)
	}
	return true
}

func namespaces() ([]string, error) {
	mounts, mountErr := os.Readlink("/proc/self/ns/mnt")
	network, networkErr := os.Readlink("/proc/self/ns/net")
	return []string{mounts, network}, errors.Join(mountErr, networkErr)
}

func runConfined(t *testing.T) {
	t.Helper()
	own, err := namespaces()
	if err != nil {
		t.Skipf("a namespace with loopback alone cannot be made here: %v", err)
	}
	home := t.TempDir()
	cmd := exec.CommandContext(t.Context(), "/proc/self/exe", "-test.v", "-test.timeout=5m", "-test.run=^"+regexp.QuoteMeta(t.Name())+"$")
	cmd.Env = append(os.Environ(), outerVariable+"="+strings.Join(own, " "), "HOME="+home,
		"XDG_CONFIG_HOME="+home, "XDG_CACHE_HOME="+home, "XDG_DATA_HOME="+home)
	cmd.SysProcAttr = &syscall.SysProcAttr{Cloneflags: unix.CLONE_NEWNET | unix.CLONE_NEWNS | unix.CLONE_NEWPID}
	if os.Getuid() != 0 {
		cmd.SysProcAttr.Cloneflags |= unix.CLONE_NEWUSER
		cmd.SysProcAttr.UidMappings = []syscall.SysProcIDMap{{HostID: os.Getuid(), Size: 1}}
		cmd.SysProcAttr.GidMappings = []syscall.SysProcIDMap{{HostID: os.Getgid(), Size: 1}}
	}
	var output bytes.Buffer
	cmd.Stdout, cmd.Stderr = &output, &output
	if err := cmd.Start(); err != nil {
		t.Skipf("a namespace with loopback alone cannot be made here: %v", err)
	}
	err = cmd.Wait()
	indented := "\n| " + strings.ReplaceAll(strings.TrimSpace(output.String()), "\n", "\n| ")
	switch {
	case err == nil && strings.Contains(output.String(), "--- SKIP: "+t.Name()+" "):
		t.Skip(indented)
	case err == nil && strings.Contains(output.String(), "--- PASS: "+t.Name()+" "):
		t.Log(indented)
	default:
		t.Errorf("the confined run failed (%v):%s", err, indented)
	}
}

func onlyLoopback() error {
	socket, err := unix.Socket(unix.AF_INET, unix.SOCK_DGRAM|unix.SOCK_CLOEXEC, 0)
	if err != nil {
		return err
	}
	defer func() { _ = unix.Close(socket) }()
	request, err := unix.NewIfreq("lo")
	if err != nil {
		return err
	}
	request.SetUint16(unix.IFF_UP | unix.IFF_LOOPBACK | unix.IFF_RUNNING)
	if err := unix.IoctlIfreq(socket, unix.SIOCSIFFLAGS, request); err != nil {
		return fmt.Errorf("bringing loopback up: %w", err)
	}
	interfaces, err := net.Interfaces()
	for _, other := range interfaces {
		if other.Flags&net.FlagUp != 0 && other.Flags&net.FlagLoopback == 0 {
			return fmt.Errorf("the interface %s is up", other.Name)
		}
	}
	return err
}

// privateDev builds a /dev in an empty folder, and moves it over the machine's.
func privateDev(dev string) error {
	// Nothing may be mounted until it is certain that the machine will not see it.
	if err := unix.Mount("", "/", "", unix.MS_REC|unix.MS_PRIVATE, ""); err != nil {
		return fmt.Errorf("making the mounts private: %w", err)
	}
	if err := unix.Mount("tmpfs", dev, "tmpfs", 0, "mode=755"); err != nil {
		return fmt.Errorf("mounting a tmpfs: %w", err)
	}
	errs := []error{
		os.MkdirAll(filepath.Join(dev, "bus/usb/001"), 0o755),
		os.Mkdir(filepath.Join(dev, "pts"), 0o755),
		unix.Mount("devpts", filepath.Join(dev, "pts"), "devpts", 0, "newinstance,ptmxmode=0666"),
		os.Symlink("pts/ptmx", filepath.Join(dev, "ptmx")),
	}
	for _, name := range []string{"null", "zero", "urandom"} {
		node := filepath.Join(dev, name)
		errs = append(errs, os.WriteFile(node, nil, 0o666), unix.Mount("/dev/"+name, node, "", unix.MS_BIND, ""))
	}
	if err := errors.Join(errs...); err != nil {
		return errors.Join(err, unix.Unmount(dev, unix.MNT_DETACH))
	}
	return unix.Mount(dev, "/dev", "", unix.MS_MOVE, "")
}
