package line

import (
	"bytes"
	"context"
	"strings"
	"time"

	"github.com/tristim/tristim/devices"
)

// Take waits for a reply and returns it. Given all that has arrived, length says how long the reply
// at its start is, or 0 if it is not yet whole. What is not taken stays for the next call.
func (l *Line) Take(ctx context.Context, deadline time.Time, length func(arrived []byte) int) (string, error) {
	for expired := false; ; {
		if err := ctx.Err(); err != nil {
			return "", err
		}
		if n := length(l.pending); n > 0 {
			reply := string(l.pending[:n])
			l.pending = l.pending[n:]
			return reply, nil
		}
		if expired || len(l.pending) > longestReply {
			if len(bytes.Trim(l.pending, "\r\n\x00 ")) > 0 {
				return "", Unexpected(string(l.pending))
			}
			return "", devices.ErrNoReply
		}
		// A late look finds a reply that came in time while this process was held up. The grace is bounded,
		// or an instrument that never stops talking could keep a caller's loop going.
		left := time.Until(deadline)
		if left < -2*Brief {
			return "", devices.ErrNoReply
		}
		expired = left <= 0
		if err := l.fill(max(0, min(poll, left))); err != nil {
			return "", err
		}
	}
}

// SkipPast discards everything up to the end of the given text.
func (l *Line) SkipPast(ctx context.Context, deadline time.Time, text string) error {
	_, err := l.Take(ctx, deadline, func(arrived []byte) int {
		if i := bytes.Index(arrived, []byte(text)); i >= 0 {
			return i + len(text)
		}
		return 0
	})
	return err
}

// RawLine returns the next line that is not empty, with its spaces. CR and LF both end a line.
func (l *Line) RawLine(ctx context.Context, deadline time.Time) (string, error) {
	const padding = "\r\n\x00"
	reply, err := l.Take(ctx, deadline, func(arrived []byte) int {
		text := bytes.TrimLeft(arrived, padding)
		if i := bytes.IndexAny(text, "\r\n"); i >= 0 {
			return len(arrived) - len(text) + i + 1
		}
		return 0
	})
	return strings.Trim(reply, padding), err
}

// Line returns the next line that is not blank, without surrounding spaces.
func (l *Line) Line(ctx context.Context, deadline time.Time) (string, error) {
	return l.Find(ctx, deadline, func(string) bool { return true })
}

// Find is [Line.Line], but passes over lines that are not wanted. If only those come, the error quotes the last.
func (l *Line) Find(ctx context.Context, deadline time.Time, wanted func(reply string) bool) (string, error) {
	var skipped string
	for {
		reply, err := l.RawLine(ctx, deadline)
		if err != nil {
			if skipped != "" && !Fatal(err) {
				err = Unexpected(skipped)
			}
			return "", err
		}
		if reply = strings.TrimSpace(reply); reply == "" {
			continue
		}
		if wanted(reply) {
			return reply, nil
		}
		skipped = reply
	}
}

// Printable reports whether a reply is all printable ASCII, as line noise seldom is.
func Printable(reply string) bool {
	return !strings.ContainsFunc(reply, func(r rune) bool { return r < ' ' || r > '~' })
}
