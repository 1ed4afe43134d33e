package serial

import (
	"testing"

	"github.com/tristim/tristim/devices/traffic"
	"github.com/tristim/tristim/internal/expect"
)

func TestPlayHoldsADriverToTheLog(t *testing.T) {
	port := Play([]traffic.Event{
		{Direction: traffic.Sent, Data: []byte("ask")},
		{Direction: traffic.Received, Data: []byte("answer")},
		{Direction: traffic.Fault, Data: []byte("unplugged")},
	})
	buffer := make([]byte, 16)
	n, err := port.Read(buffer)
	expect.NoError(t, err)
	expect.Equal(t, "bytes before the command", n, 0)
	expect.Error(t, port.Close(), `"ask"`)
	_, err = port.Write([]byte("other"))
	expect.Error(t, err, `"other"`, `"ask"`)
	_, err = port.Write([]byte("ask"))
	expect.NoError(t, err)
	n, err = port.Read(buffer)
	expect.NoError(t, err)
	expect.Equal(t, "reply", string(buffer[:n]), "answer")
	_, err = port.Read(buffer)
	expect.Error(t, err, "unplugged")
}
