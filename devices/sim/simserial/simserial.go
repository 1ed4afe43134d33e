// Package simserial simulates serial instruments at the level of their wire protocols, so that the real drivers can
// run against any [devices.Wheel] or [devices.Radiometer]. It shares no code with the drivers.
//
// Where the sources of a protocol are silent, as on the CS-1000's error codes, the simulation's choice is its own.
package simserial

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/tristim/tristim/devices"
	"github.com/tristim/tristim/devices/serial"
)

// Instrument is a simulated instrument.
type Instrument struct {
	// step reads one command and answers it.
	step func(ctx context.Context, w *wire)
}

// NewWheel returns the controller that a driver expects, turning the given wheel, which starts at slot 1.
//
// The generic controller takes "GOTO n" and answers "OK" or "ERR", and answers "POS?" with the slot. Lines end in CR or LF.
func NewWheel(driver string, wheel devices.Wheel) (*Instrument, error) {
	m := &mechanism{wheel: wheel, slot: 1}
	switch driver {
	case "fw102c":
		return &Instrument{newFW102C(m).step}, nil
	case "lambda":
		return &Instrument{(&lambda{mechanism: m, last: -1}).step}, nil
	case "ifw":
		return &Instrument{(&ifw{mechanism: m}).step}, nil
	case "generic":
		return &Instrument{m.genericStep}, nil
	}
	return nil, fmt.Errorf("no wheel %q is simulated: choose from fw102c, generic, ifw, lambda", driver)
}

// NewRadiometer returns the instrument that a driver expects, reporting what the given radiometer measures.
// That of jeti is a specbos; "spectraval" names the other dialect.
func NewRadiometer(driver string, radiometer devices.Radiometer) (*Instrument, error) {
	o := optics{radiometer: radiometer}
	switch driver {
	case "cs1000":
		return &Instrument{(&cs1000{optics: o}).step}, nil
	case "cs2000":
		return &Instrument{(&cs2000{optics: o, sync: "0"}).step}, nil
	case "pr655":
		return &Instrument{(&pr655{optics: o, sync: "No Sync", hertz: 60}).step}, nil
	case "jeti", "specbos":
		return &Instrument{newJETI(o, false).step}, nil
	case "spectraval":
		return &Instrument{newJETI(o, true).step}, nil
	}
	return nil, fmt.Errorf("no radiometer %q is simulated: choose from cs1000, cs2000, jeti, pr655", driver)
}

// Wheel returns a port in memory with [NewWheel]'s instrument at its far end, until it is closed.
func Wheel(driver string, wheel devices.Wheel) (serial.Port, error) {
	instrument, err := NewWheel(driver, wheel)
	if err != nil {
		return nil, err
	}
	return connect(instrument), nil
}

// Radiometer returns a port in memory with [NewRadiometer]'s instrument at its far end, until it is closed.
func Radiometer(driver string, radiometer devices.Radiometer) (serial.Port, error) {
	instrument, err := NewRadiometer(driver, radiometer)
	if err != nil {
		return nil, err
	}
	return connect(instrument), nil
}

// Serve answers commands, one at a time, until the stream ends or fails. The context is for moves and measurements.
func (i *Instrument) Serve(ctx context.Context, stream io.ReadWriter) error {
	w := &wire{in: bufio.NewReader(stream), out: stream}
	for w.err == nil {
		i.step(ctx, w)
	}
	if errors.Is(w.err, io.EOF) {
		return nil
	}
	return w.err
}

// wire is an instrument's end of the line. After its first error it does nothing.
type wire struct {
	in  *bufio.Reader
	out io.Writer
	err error
}

func (w *wire) readByte() (b byte, ok bool) {
	if w.err == nil {
		b, w.err = w.in.ReadByte()
	}
	return b, w.err == nil
}

// readUntil returns what comes before any of the given bytes.
func (w *wire) readUntil(ends string) (text string, ok bool) {
	var read []byte
	for {
		b, ok := w.readByte()
		if !ok || strings.IndexByte(ends, b) >= 0 {
			return string(read), ok
		}
		read = append(read, b)
	}
}

func (w *wire) write(text string) {
	if w.err == nil {
		_, w.err = io.WriteString(w.out, text)
	}
}
