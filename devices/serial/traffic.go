package serial

import (
	"bytes"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/tristim/tristim/devices/traffic"
)

// Record returns a port that logs its traffic under the given device name.
func Record(port Port, recorder *traffic.Recorder, name string) Port {
	return recordedPort{port, recorder, name}
}

type recordedPort struct {
	Port
	recorder *traffic.Recorder
	name     string
}

func (p recordedPort) Read(buffer []byte) (int, error) {
	n, err := p.Port.Read(buffer)
	p.record(traffic.Received, buffer[:n], err)
	return n, err
}

func (p recordedPort) Write(data []byte) (int, error) {
	n, err := p.Port.Write(data)
	p.record(traffic.Sent, data[:n], err)
	return n, err
}

func (p recordedPort) record(direction traffic.Direction, data []byte, err error) {
	if len(data) > 0 {
		p.recorder.Record(p.name, "", direction, data)
	}
	if err != nil {
		p.recorder.Record(p.name, "", traffic.Fault, []byte(err.Error()))
	}
}

// Play returns a port that acts out one device's events, without their delays. A reply can be read once all that
// was sent before it has been written. Writing anything else is an error, and so is closing with commands unsent.
func Play(events []traffic.Event) Port {
	return &player{events: slices.Clone(events)}
}

type player struct {
	events  []traffic.Event
	arrived bytes.Buffer
	timeout time.Duration
}

func (p *player) SetReadTimeout(timeout time.Duration) error {
	p.timeout = timeout
	return nil
}

// advance delivers the replies that are due, and returns the fault that follows them, if any.
func (p *player) advance() error {
	for len(p.events) > 0 && p.events[0].Direction == traffic.Received {
		p.arrived.Write(p.events[0].Data)
		p.events = p.events[1:]
	}
	if len(p.events) > 0 && p.events[0].Direction == traffic.Fault {
		return errors.New(string(p.events[0].Data))
	}
	return nil
}

func (p *player) Read(buffer []byte) (int, error) {
	fault := p.advance()
	if p.arrived.Len() > 0 {
		return p.arrived.Read(buffer)
	}
	if fault == nil {
		time.Sleep(p.timeout)
	}
	return 0, fault
}

func (p *player) Write(data []byte) (int, error) {
	for written := 0; written < len(data); {
		if fault := p.advance(); fault != nil {
			return written, fault
		}
		if len(p.events) == 0 {
			return written, fmt.Errorf("%q was sent after the end of the log", data)
		}
		next := &p.events[0]
		n := min(len(next.Data), len(data)-written)
		if !bytes.Equal(next.Data[:n], data[written:written+n]) {
			return written, fmt.Errorf("%q was sent where the log has %q", data, next.Data)
		}
		written += n
		if next.Data = next.Data[n:]; len(next.Data) == 0 {
			p.events = p.events[1:]
		}
	}
	return len(data), nil
}

func (p *player) Close() error {
	for _, event := range p.events {
		if event.Direction == traffic.Sent {
			return fmt.Errorf("closed before the log's %q was sent", event.Data)
		}
	}
	return nil
}
