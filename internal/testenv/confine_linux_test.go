package testenv

import (
	"net"
	"os"
	"strings"
	"testing"

	"github.com/tristim/tristim/internal/expect"
)

func TestAConfinedRunSeesNoDevicesAndNoNetwork(t *testing.T) {
	if !Confined(t) {
		return
	}
	entries, err := os.ReadDir("/dev")
	expect.NoError(t, err)
	var names []string
	for _, entry := range entries {
		names = append(names, entry.Name())
	}
	expect.Equal(t, "/dev", strings.Join(names, " "), "bus null ptmx pts urandom zero")
	addresses, err := net.InterfaceAddrs()
	expect.NoError(t, err)
	expect.Equal(t, "has an address", len(addresses) > 0, true)
	for _, address := range addresses {
		expect.Equal(t, address.String()+" is loopback", address.(*net.IPNet).IP.IsLoopback(), true)
	}
}
