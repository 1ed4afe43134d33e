package libusb

import (
	"context"
	"io/fs"
	"runtime"
	"structs"
	"sync"
	"unsafe"
)

// maxPiece is the most that is submitted at once, since Linux by default allows 16 MB for all transfers together.
// It is a whole number of packets at every speed, so the device cannot tell that a transfer was divided.
const maxPiece = 1 << 20

// transfer is struct libusb_transfer.
type transfer struct {
	_                     structs.HostLayout
	handle                handleRef
	flags, endpoint, kind uint8
	milliseconds          uint32 // 0: no time-out
	status                int32
	length, actualLength  int32
	callback, userData    uintptr
	buffer                uintptr
	isochronousPackets    int32
}

const kindBulk = 2

// Values of enum libusb_transfer_status.
const (
	statusCompleted = 0
	statusCancelled = 3
	statusStall     = 4
	statusNoDevice  = 5
	statusOverflow  = 6
)

// inFlight maps the address of each submitted transfer to the channel that its completion closes.
var inFlight sync.Map

// transferCompleted is called by libusb. Windows requires a callback to have a result.
func transferCompleted(address uintptr) uintptr {
	if done, ok := inFlight.LoadAndDelete(address); ok {
		close(done.(chan struct{}))
	}
	return 0
}

func (d *device) Bulk(ctx context.Context, endpoint uint8, data []byte) (total int, err error) {
	err = d.use(func() error {
		for {
			piece := data[total:min(total+maxPiece, len(data))]
			count, err := d.transferPiece(ctx, endpoint, piece, func() {})
			total += count
			if err != nil || count < len(piece) || total == len(data) {
				return err
			}
		}
	})
	return total, err
}

// transferPiece submits one transfer and waits until libusb gives it back, cancelled if need be: only then is the
// count final and the buffer free.
func (d *device) transferPiece(ctx context.Context, endpoint uint8, data []byte, submitted func()) (int, error) {
	if err := ctx.Err(); err != nil {
		return 0, err
	}
	t := d.lib.allocTransfer(0)
	if t == nil {
		return 0, codeNoMemory.err()
	}
	defer d.lib.freeTransfer(t)
	t.handle, t.endpoint, t.kind, t.callback = d.handle, endpoint, kindBulk, d.lib.onCompletion
	if len(data) > 0 {
		var pinner runtime.Pinner
		pinner.Pin(&data[0])
		defer pinner.Unpin()
		t.buffer, t.length = uintptr(unsafe.Pointer(&data[0])), int32(len(data))
	}

	address, done := uintptr(unsafe.Pointer(t)), make(chan struct{})
	inFlight.Store(address, done)
	if err := d.lib.submitTransfer(t).err(); err != nil {
		inFlight.Delete(address)
		return 0, err
	}
	submitted()
	var interruption error
	select {
	case <-done:
	case <-ctx.Done():
		interruption = ctx.Err()
	case <-d.closing:
		interruption = fs.ErrClosed
	}
	if interruption != nil {
		d.lib.cancelTransfer(t) // fails if the transfer has just ended, which is as good
		<-done
		if t.status == statusCancelled {
			if t.endedOnTheWire(d.lib.getMaxPacketSize(d.ref, endpoint)) {
				interruption = nil
			}
			return int(t.actualLength), interruption
		}
	}
	return int(t.actualLength), t.result().err()
}

// endedOnTheWire reports whether a cancelled transfer was whole already: it is full, or its last packet was short.
func (t *transfer) endedOnTheWire(packetSize int32) bool {
	return t.actualLength > 0 && (t.actualLength == t.length || packetSize > 0 && t.actualLength%packetSize != 0)
}

// result is the error code that corresponds to the status.
func (t *transfer) result() code {
	switch t.status {
	case statusCompleted:
		return 0
	case statusStall:
		return codePipe
	case statusNoDevice:
		return codeNoDevice
	case statusOverflow:
		return codeOverflow
	}
	return codeIO
}
