package jeti

import (
	"bytes"
	"cmp"
	"context"
	"fmt"
	"strconv"
	"strings"
	"time"

	"github.com/tristim/tristim/devices"
	"github.com/tristim/tristim/devices/internal/line"
)

// The control characters of the protocol.
const (
	endOfText = "\x03"
	enquiry   = "\x05"
	accepted  = "\x06"
	finished  = "\x07"
	refused   = "\x15"
	abort     = "\x1B"
)

// stray is what may come before a text without belonging to it.
const stray = "\r\n\x00" + endOfText + enquiry + accepted + finished

var faults = map[int]string{
	4:   "unknown command",
	10:  "bad argument",
	11:  "bad argument",
	12:  "bad argument",
	13:  "bad argument",
	120: "overexposed: dim the light",
	121: "underexposed: remove the cap, or add light",
	123: "cannot adapt the exposure: steady the light, or set sync",
	141: "the range is beyond its calibration",
	147: "the measurement was interrupted",
}

// link sends commands, which start with a star and end in CR.
type link struct{ *line.Line }

func (l link) send(ctx context.Context, command string) error { return l.Send(ctx, "*"+command+"\r") }

// set sends a command that is answered by one byte.
func (l link) set(ctx context.Context, command string) error {
	if err := l.send(ctx, command); err != nil {
		return err
	}
	if err := l.awaitSign(ctx, l.Short(line.Ordinary), accepted); err != nil {
		return fmt.Errorf("*%s: %w", command, err)
	}
	return nil
}

// awaitSign waits for a control character or a refusal, and passes over all else.
func (l link) awaitSign(ctx context.Context, deadline time.Time, sign string) error {
	reply, err := l.Take(ctx, deadline, func(arrived []byte) int { return bytes.IndexAny(arrived, sign+refused) + 1 })
	if strings.HasSuffix(reply, refused) {
		return l.explainRefusal(ctx)
	}
	return err
}

// query returns a value, without the label that a specbos puts before it.
func (l link) query(ctx context.Context, command string) (string, error) {
	if err := l.send(ctx, command); err != nil {
		return "", err
	}
	reply, err := l.text(ctx, l.Short(line.Ordinary))
	return withoutLabel(reply), err
}

func withoutLabel(reply string) string {
	return strings.TrimSpace(reply[strings.LastIndex(reply, ":")+1:])
}

// text returns the next line, or the cause of a refusal that comes in its place.
func (l link) text(ctx context.Context, deadline time.Time) (string, error) {
	reply, err := l.lineOrRefusal(ctx, deadline)
	if reply == refused {
		return "", l.explainRefusal(ctx)
	}
	return reply, err
}

func (l link) lineOrRefusal(ctx context.Context, deadline time.Time) (string, error) {
	for {
		reply, err := l.Take(ctx, deadline, func(arrived []byte) int {
			text := bytes.TrimLeft(arrived, stray)
			if end := bytes.IndexAny(text, "\r"+endOfText+refused); end >= 0 {
				return len(arrived) - len(text) + end + 1
			}
			return 0
		})
		if err != nil {
			return "", err
		}
		if strings.HasSuffix(reply, refused) {
			return refused, nil
		}
		reply = strings.Trim(strings.ReplaceAll(reply, enquiry, ""), stray+" ")
		if !strings.HasPrefix(reply, "AT+JSCR") { // which a Bluetooth link sends first
			return reply, nil
		}
	}
}

func (l link) explainRefusal(ctx context.Context) error {
	if err := l.send(ctx, "stat:err?"); err != nil {
		return err
	}
	reply, err := l.lineOrRefusal(ctx, l.Short(line.Brief))
	if line.Fatal(err) {
		return err
	}
	code, err := strconv.Atoi(withoutLabel(reply))
	if err != nil {
		return fmt.Errorf("%w, but not which", devices.ErrRefused)
	}
	return fmt.Errorf("%w: %d: %s", devices.ErrRefused, code, cmp.Or(faults[code], "look the code up in the instrument's manual"))
}
