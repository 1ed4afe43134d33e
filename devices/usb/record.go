package usb

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"strings"
	"sync"

	"github.com/tristim/tristim/devices"
	"github.com/tristim/tristim/devices/traffic"
)

// The channels of a log, beside one for each endpoint. What came before a read failed goes to the endpoint's
// channel with partialSuffix added, just ahead of the fault.
const (
	configurationChannel = "configuration"
	claimChannel         = "claim"
	haltChannel          = "halt"
	clearHaltChannel     = "clear halt"
	partialSuffix        = " partial"
)

func endpointChannel(endpoint uint8) string { return fmt.Sprintf("0x%02x", endpoint) }

func isIn(endpoint uint8) bool { return endpoint&0x80 != 0 }

// faultKinds are the errors that keep their identity through a log, where a fault's text starts with its kind's.
var faultKinds = []error{devices.ErrDisconnected, ErrStall, ErrOverflow, context.DeadlineExceeded, context.Canceled}

// Record returns a device that logs all of dev's traffic, pixels included, under a name. A nil recorder logs nothing.
func Record(dev Device, recorder *traffic.Recorder, name string) Device {
	if recorder == nil {
		return dev
	}
	r := recording{dev: dev, recorder: recorder, name: name}
	if queuer, ok := dev.(Queuer); ok {
		return queueRecording{recording: r, queuer: queuer}
	}
	return r
}

type recording struct {
	dev      Device
	recorder *traffic.Recorder
	name     string
}

func (r recording) Configuration() ([]byte, error) {
	data, err := r.dev.Configuration()
	return data, r.received(configurationChannel, data, err)
}

func (r recording) Claim(iface uint8) error { return r.request(claimChannel, iface, r.dev.Claim) }

func (r recording) Halt(endpoint uint8) error { return r.request(haltChannel, endpoint, r.dev.Halt) }

func (r recording) ClearHalt(endpoint uint8) error {
	return r.request(clearHaltChannel, endpoint, r.dev.ClearHalt)
}

func (r recording) Bulk(ctx context.Context, endpoint uint8, data []byte) (int, error) {
	channel := endpointChannel(endpoint)
	if isIn(endpoint) {
		n, err := r.dev.Bulk(ctx, endpoint, data)
		return n, r.received(channel, data[:n], err)
	}
	r.recorder.Record(r.name, channel, traffic.Sent, data)
	n, err := r.dev.Bulk(ctx, endpoint, data)
	return n, r.fault(channel, err)
}

// queueRecording logs a queued transfer when it is waited for, so that it plays back as a plain one.
type queueRecording struct {
	recording
	queuer Queuer
}

func (r queueRecording) Submit(endpoint uint8, data []byte) (Transfer, error) {
	transfer, err := r.queuer.Submit(endpoint, data)
	if err != nil {
		return nil, r.fault(endpointChannel(endpoint), err)
	}
	return recordedTransfer{Transfer: transfer, log: r.recording, endpoint: endpoint, data: data}, nil
}

type recordedTransfer struct {
	Transfer
	log      recording
	endpoint uint8
	data     []byte
}

func (t recordedTransfer) Wait(ctx context.Context) (int, error) {
	n, err := t.Transfer.Wait(ctx)
	return n, t.log.received(endpointChannel(t.endpoint), t.data[:n], err)
}

func (r recording) Close() error { return r.dev.Close() }

func (r recording) request(channel string, number uint8, do func(uint8) error) error {
	r.recorder.Record(r.name, channel, traffic.Sent, []byte{number})
	return r.fault(channel, do(number))
}

func (r recording) received(channel string, data []byte, err error) error {
	if err == nil {
		r.recorder.Record(r.name, channel, traffic.Received, data)
	} else if len(data) > 0 {
		r.recorder.Record(r.name, channel+partialSuffix, traffic.Received, data)
	}
	return r.fault(channel, err)
}

func (r recording) fault(channel string, err error) error {
	if err == nil {
		return nil
	}
	text := err.Error()
	for _, kind := range faultKinds {
		if errors.Is(err, kind) && !strings.HasPrefix(text, kind.Error()) {
			text = kind.Error() + ": " + text
			break
		}
	}
	r.recorder.Record(r.name, channel, traffic.Fault, []byte(text))
	return err
}

// Play returns a device that repeats what [Record] logged, without the waits. The order is kept within each endpoint.
// Sending anything but what was logged is an error, as is every call after that or beyond the end of the log.
func Play(events []traffic.Event) Device {
	p := &playback{channels: map[string][]traffic.Event{}}
	for _, event := range events {
		channel := strings.TrimSuffix(event.Channel, partialSuffix)
		p.channels[channel] = append(p.channels[channel], event)
	}
	return p
}

type playback struct {
	mu       sync.Mutex
	channels map[string][]traffic.Event
	diverged error
}

func (p *playback) Configuration() ([]byte, error) { return p.receive(configurationChannel) }
func (p *playback) Claim(iface uint8) error        { return p.send(claimChannel, []byte{iface}) }
func (p *playback) Halt(endpoint uint8) error      { return p.send(haltChannel, []byte{endpoint}) }
func (p *playback) ClearHalt(endpoint uint8) error { return p.send(clearHaltChannel, []byte{endpoint}) }
func (*playback) Close() error                     { return nil }

func (p *playback) Bulk(_ context.Context, endpoint uint8, data []byte) (int, error) {
	if !isIn(endpoint) {
		if err := p.send(endpointChannel(endpoint), data); err != nil {
			return 0, err
		}
		return len(data), nil
	}
	logged, err := p.receive(endpointChannel(endpoint))
	if len(logged) > len(data) {
		err = ErrOverflow
	}
	return copy(data, logged), err
}

func (p *playback) send(channel string, data []byte) error {
	p.mu.Lock()
	defer p.mu.Unlock()
	event, ok := p.take(channel, traffic.Sent)
	if !ok {
		return p.diverge("sent % x on %s, where the log has no more", data, channel)
	}
	if !bytes.Equal(event.Data, data) {
		return p.diverge("sent % x on %s, where the log has % x", data, channel, event.Data)
	}
	return p.takeFault(channel)
}

func (p *playback) receive(channel string) ([]byte, error) {
	p.mu.Lock()
	defer p.mu.Unlock()
	event, ok := p.take(channel, traffic.Received)
	if ok && event.Channel == channel {
		return event.Data, nil
	}
	if err := p.takeFault(channel); err != nil {
		return event.Data, err
	}
	return nil, p.diverge("read from %s, where the log has no more", channel)
}

// take removes a channel's next event if it goes in the given direction.
func (p *playback) take(channel string, direction traffic.Direction) (traffic.Event, bool) {
	events := p.channels[channel]
	if p.diverged != nil || len(events) == 0 || events[0].Direction != direction {
		return traffic.Event{}, false
	}
	p.channels[channel] = events[1:]
	return events[0], true
}

func (p *playback) takeFault(channel string) error {
	event, ok := p.take(channel, traffic.Fault)
	if !ok {
		return nil
	}
	for _, kind := range faultKinds {
		if rest, ok := strings.CutPrefix(string(event.Data), kind.Error()); ok {
			return fmt.Errorf("%w%s", kind, rest)
		}
	}
	return errors.New(string(event.Data))
}

func (p *playback) diverge(format string, args ...any) error {
	if p.diverged == nil {
		p.diverged = fmt.Errorf("playback: "+format, args...)
	}
	return p.diverged
}

// Endpoint returns the address of the endpoint that a logged transfer went through, if the event is one.
func Endpoint(event traffic.Event) (address uint8, ok bool) {
	_, err := fmt.Sscanf(event.Channel, "0x%x", &address)
	return address, err == nil
}
