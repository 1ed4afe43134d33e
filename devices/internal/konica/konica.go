// Package konica holds the form of conversation that the CS-1000 and CS-2000 share. Their commands and codes differ.
package konica

import (
	"context"
	"strings"
	"time"

	"github.com/tristim/tristim/devices/internal/line"
	"github.com/tristim/tristim/devices/internal/reading"
)

const (
	// startTime is the wait for a measurement's first reply, for which open drivers allow up to 240 s.
	startTime = 5 * time.Minute
	// margin is added to twice the announced length. Open drivers add up to 20 s.
	margin = 30 * time.Second
	// longestMeasurement bounds the seconds that an instrument is believed to need.
	longestMeasurement = 3600
)

// Link sends commands that end in LF, and reads replies that are a status and comma-separated fields.
type Link struct {
	*line.Line
	// OK is the status of success, and Fault turns any other into an error.
	OK    string
	Fault func(status string) error
}

// Ask sends a command and returns the fields that follow the status.
func (l Link) Ask(ctx context.Context, command string, wait time.Duration) ([]string, error) {
	if err := l.Send(ctx, command+"\n"); err != nil {
		return nil, err
	}
	return l.reply(ctx, l.Short(wait), line.Printable)
}

// Query is [Link.Ask] for a command that is answered with data. It passes over a bare success, which belongs to an
// earlier command, and so brings replies that have fallen behind into step.
func (l Link) Query(ctx context.Context, command string, wait time.Duration) ([]string, error) {
	if err := l.Send(ctx, command+"\n"); err != nil {
		return nil, err
	}
	return l.reply(ctx, l.Short(wait), l.saysMoreThanOK)
}

func (l Link) saysMoreThanOK(reply string) bool {
	return line.Printable(reply) && strings.TrimSuffix(reply, ",") != l.OK
}

func (l Link) reply(ctx context.Context, deadline time.Time, wanted func(string) bool) ([]string, error) {
	reply, err := l.Find(ctx, deadline, wanted)
	if err != nil {
		return nil, err
	}
	fields := reading.Fields(reply)
	if fields[0] != l.OK {
		return nil, l.Fault(fields[0])
	}
	return fields[1:], nil
}

// Expose sends the command that measures, and waits for both its replies. The first gives a time t in seconds;
// the second is allowed 2t + 30 s.
func (l Link) Expose(ctx context.Context, command string) error {
	if err := l.Send(ctx, command+"\n"); err != nil {
		return err
	}
	deadline, started := l.Long(startTime), false
	return l.Await(ctx, func(ctx context.Context) error {
		if !started {
			duration, err := l.announcement(ctx, deadline)
			if err != nil {
				return err
			}
			deadline, started = l.Long(2*duration+margin), true
		}
		_, err := l.reply(ctx, deadline, line.Printable)
		return err
	})
}

// announcement reads a measurement's first reply. A bare success is the late end of an earlier one.
func (l Link) announcement(ctx context.Context, deadline time.Time) (time.Duration, error) {
	fields, err := l.reply(ctx, deadline, l.saysMoreThanOK)
	if err != nil {
		return 0, err
	}
	if len(fields) > 0 {
		if seconds, err := reading.Number(fields[0]); err == nil && seconds >= 0 && seconds <= longestMeasurement {
			return time.Duration(seconds * float64(time.Second)), nil
		}
	}
	return 0, line.Unexpected(l.OK + "," + strings.Join(fields, ","))
}
