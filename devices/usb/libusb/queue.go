package libusb

import (
	"context"
	"errors"
	"fmt"

	"github.com/tristim/tristim/devices/usb"
)

// queuedTransfer is a transfer that a goroutine of its own waits for.
type queuedTransfer struct {
	cancel context.CancelFunc
	// done is closed once count and err are final.
	done  chan struct{}
	count int
	err   error
}

// Submit implements [usb.Queuer].
func (d *device) Submit(endpoint uint8, data []byte) (usb.Transfer, error) {
	if len(data) > maxPiece {
		return nil, fmt.Errorf("%s: %d bytes are too many for one queued transfer", d.name, len(data))
	}
	ctx, cancel := context.WithCancel(context.Background())
	t := &queuedTransfer{cancel: cancel, done: make(chan struct{})}
	submitted := make(chan struct{})
	go func() {
		defer close(t.done)
		defer cancel()
		t.err = d.use(func() (err error) {
			t.count, err = d.transferPiece(ctx, endpoint, data, func() { close(submitted) })
			return err
		})
	}()
	// A failure to submit is the transfer's own, and Wait reports it.
	select {
	case <-submitted:
	case <-t.done:
	}
	return t, nil
}

func (t *queuedTransfer) Wait(ctx context.Context) (int, error) {
	defer context.AfterFunc(ctx, t.cancel)()
	<-t.done
	if errors.Is(t.err, context.Canceled) {
		return t.count, ctx.Err()
	}
	return t.count, t.err
}

func (t *queuedTransfer) Cancel() {
	t.cancel()
	<-t.done
}
