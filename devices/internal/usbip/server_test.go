package usbip

import (
	"context"
	"encoding/hex"
	"io"
	"net"
	"strings"
	"testing"
	"time"

	"github.com/tristim/tristim/internal/expect"
)

// silent has a device descriptor of three bytes, and never any data.
type silent struct{ Device }

func (silent) Descriptor(kind, _ uint8) []byte { return map[uint8][]byte{1: {3, 1, 0xAB}}[kind] }

func (silent) Bulk(ctx context.Context, _ uint8, _ []byte) (int, error) {
	<-ctx.Done()
	return 0, ctx.Err()
}

// A read that is waiting must not hold up other endpoints, and once unlinked gets no reply of its own.
func TestExchange(t *testing.T) {
	host, far := net.Pipe()
	expect.NoError(t, host.SetDeadline(time.Now().Add(10*time.Second)))
	ended := make(chan error)
	go func() { ended <- serve(far, silent{}) }()

	const unused, noSetup = " 00000000 00000000 00000000 ", "0000000000000000"
	for _, step := range []struct{ name, command, reply string }{
		{"bulk read", "00000001 00000001 00010002 00000001 00000002 00000000 00000400" + unused + noSetup, ""},
		{
			"device descriptor",
			"00000001 00000002 00010002 00000001 00000000 00000000 00000012" + unused + "8006000100001200",
			"00000003 00000002 00000000 00000000 00000000 00000000 00000003" + unused + noSetup + "0301ab",
		},
		{
			"absent descriptor",
			"00000001 00000003 00010002 00000001 00000000 00000000 00000005" + unused + "8006000f00000500",
			"00000003 00000003 00000000 00000000 00000000 ffffffe0 00000000" + unused + noSetup,
		},
		{
			"unlink",
			"00000002 00000004 00010002 00000000 00000000 00000001 00000000" + unused + noSetup,
			"00000004 00000004 00000000 00000000 00000000 ffffff98 00000000" + unused + noSetup,
		},
	} {
		command, err := hex.DecodeString(strings.ReplaceAll(step.command, " ", ""))
		expect.NoError(t, err)
		_, err = host.Write(command)
		expect.NoError(t, err)
		want := strings.ReplaceAll(step.reply, " ", "")
		reply := make([]byte, len(want)/2)
		_, err = io.ReadFull(host, reply)
		expect.NoError(t, err)
		expect.Equal(t, step.name, hex.EncodeToString(reply), want)
	}
	expect.NoError(t, host.Close())
	expect.Equal(t, "end", <-ended, io.EOF)
}
