package inditest

import (
	"bufio"
	"fmt"
	"io"
	"net"
	"os"
	"os/exec"
	"regexp"
	"strconv"
	"sync"
	"syscall"
	"testing"
	"time"

	"github.com/tristim/tristim/internal/expect"
	"github.com/tristim/tristim/internal/testenv"
)

// Address is the server's, in the test's own namespace.
const Address = "127.0.0.1:7624"

// Serve starts indiserver with the drivers, and returns a function that kills them all. The server listens on every
// address, so the test must be [testenv.Confined].
func Serve(t *testing.T, drivers ...string) (kill func()) {
	t.Helper()
	if os.Getpid() != 1 {
		t.Fatal("indiserver may run only in a confined test")
	}
	server := exec.Command(testenv.Program(t, "indiserver"), append([]string{"-r", "0"}, drivers...)...)
	server.SysProcAttr = &syscall.SysProcAttr{Setpgid: true}
	expect.NoError(t, server.Start())
	kill = sync.OnceFunc(func() {
		_ = syscall.Kill(-server.Process.Pid, syscall.SIGKILL)
		_ = server.Wait() // which reports the signal
	})
	t.Cleanup(kill)
	for range 500 {
		if connection, err := net.Dial("tcp", Address); err == nil {
			expect.NoError(t, connection.Close())
			return kill
		}
		time.Sleep(20 * time.Millisecond)
	}
	t.Fatal("indiserver does not listen")
	return nil
}

var exposureRequest = regexp.MustCompile(`"CCD_EXPOSURE_VALUE">([^<]+)<`)

// Relay passes one client's traffic to and from the server, and returns its own address. It holds each request for an
// exposure back until expose has returned.
func Relay(t *testing.T, expose func(time.Duration) error) string {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	expect.NoError(t, err)
	var relaying sync.WaitGroup
	relaying.Go(func() {
		client, err := listener.Accept()
		if err != nil {
			return
		}
		defer client.Close()
		server, err := net.Dial("tcp", Address)
		if err != nil {
			t.Error(err)
			return
		}
		defer server.Close()
		relaying.Go(func() { _, _ = io.Copy(client, server) }) // until either hangs up
		for requests := bufio.NewScanner(client); requests.Scan(); {
			if match := exposureRequest.FindStringSubmatch(requests.Text()); match != nil {
				seconds, _ := strconv.ParseFloat(match[1], 64) // expose refuses 0
				if err := expose(time.Duration(seconds * float64(time.Second))); err != nil {
					t.Error(err)
				}
			}
			fmt.Fprintln(server, requests.Text())
		}
	})
	t.Cleanup(func() {
		expect.NoError(t, listener.Close())
		relaying.Wait()
	})
	return listener.Addr().String()
}
