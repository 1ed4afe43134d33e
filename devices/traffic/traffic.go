// Package traffic logs what passes between drivers and instruments, and reads such logs back.
//
// A log is JSON, one object a line: first {"format": "tristim-traffic", "version": 1}, then an [Event] a line.
// A log that leaves pixels out is of version 2.
package traffic

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"strconv"
	"sync"
	"time"
)

const (
	formatName = "tristim-traffic"
	// formatVersion is the newest, which only a log with omissions needs.
	formatVersion = 2
	// longestOmission is in bytes. No USB transfer here is longer.
	longestOmission = 1 << 20
	// longestText is the most bytes that are also written as text, for people.
	longestText = 256
)

type header struct {
	Format  string `json:"format"`
	Version int    `json:"version"`
}

// Direction is which way an event went.
type Direction string

// The directions. The data of a Fault are an error's text.
const (
	Sent     Direction = "sent"
	Received Direction = "received"
	Fault    Direction = "fault"
)

// Event is one write, read or fault.
type Event struct {
	// Seconds count from the start of the log.
	Seconds float64 `json:"t"`
	// Device is the instrument's part in the rig, such as "wheel", and Channel an endpoint or the like, if it has several.
	Device    string    `json:"device"`
	Channel   string    `json:"channel,omitempty"`
	Direction Direction `json:"direction"`
	// Data are in base64 in the log. Text repeats short ones with Go's escapes.
	Data []byte `json:"data"`
	Text string `json:"text,omitempty"`
	// Omitted is the number of bytes of pixels that were left out. [Read] puts zeros in their place.
	Omitted int `json:"omitted,omitempty"`
}

// Recorder writes a log, each event at once, so that a crash loses none. It is safe for concurrent use.
// A nil Recorder records nothing.
type Recorder struct {
	mu      sync.Mutex
	encoder *json.Encoder
	start   time.Time
	err     error
	// isPixels, if any, picks the events whose data are left out. It is a pointer so that Recorder stays comparable.
	isPixels *func(Event) bool
}

// NewRecorder starts a log.
func NewRecorder(w io.Writer) *Recorder { return newRecorder(w, 1, nil) }

// NewRecorderWithoutPixels starts a log that keeps only the length of some events. isPixels is shown every event in turn.
func NewRecorderWithoutPixels(w io.Writer, isPixels func(Event) bool) *Recorder {
	return newRecorder(w, formatVersion, &isPixels)
}

func newRecorder(w io.Writer, version int, isPixels *func(Event) bool) *Recorder {
	r := &Recorder{encoder: json.NewEncoder(w), start: time.Now(), isPixels: isPixels}
	r.encoder.SetEscapeHTML(false)
	r.err = r.encoder.Encode(header{Format: formatName, Version: version})
	return r
}

// Record adds an event.
func (r *Recorder) Record(device, channel string, direction Direction, data []byte) {
	if r == nil {
		return
	}
	r.mu.Lock()
	defer r.mu.Unlock()
	event := Event{Seconds: time.Since(r.start).Round(time.Microsecond).Seconds(), Device: device, Channel: channel, Direction: direction, Data: data}
	if r.isPixels != nil && (*r.isPixels)(event) {
		event.Data = nil
		event.Omitted = len(data)
	} else if len(data) <= longestText {
		quoted := strconv.QuoteToASCII(string(data))
		event.Text = quoted[1 : len(quoted)-1]
	}
	if r.err == nil {
		r.err = r.encoder.Encode(event)
	}
}

// Err returns the first error in writing the log, after which nothing more was recorded.
func (r *Recorder) Err() error {
	if r == nil {
		return nil
	}
	r.mu.Lock()
	defer r.mu.Unlock()
	return r.err
}

// Read returns the events of one device in a log.
func Read(r io.Reader, device string) ([]Event, error) {
	decoder := json.NewDecoder(r)
	var h header
	if err := decoder.Decode(&h); err != nil || h.Format != formatName {
		return nil, errors.New("not a traffic log")
	}
	if h.Version > formatVersion {
		return nil, fmt.Errorf("the traffic log's version %d is newer than this tristim reads (up to %d): upgrade tristim", h.Version, formatVersion)
	}
	var events []Event
	zeros := make([]byte, longestOmission)
	for decoder.More() {
		var event Event
		if err := decoder.Decode(&event); err != nil {
			return nil, fmt.Errorf("the traffic log is damaged: %w", err)
		}
		if event.Omitted < 0 || event.Omitted > len(zeros) {
			return nil, fmt.Errorf("the traffic log is damaged: an event omits %d bytes", event.Omitted)
		}
		if event.Omitted > 0 {
			event.Data = zeros[:event.Omitted]
		}
		if event.Device == device {
			events = append(events, event)
		}
	}
	return events, nil
}
