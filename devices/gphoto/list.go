package gphoto

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/tristim/tristim/devices"
)

// Info names an attached camera.
type Info struct {
	Model, Port string
}

// List returns the cameras that gphoto2 detects.
func List(ctx context.Context) ([]Info, error) { return program{}.list(ctx) }

// Version returns what gphoto2 says of itself and its libraries.
func Version(ctx context.Context) (string, error) {
	return program{}.run(ctx, commandTimeout, "", "--version")
}

func (p program) list(ctx context.Context) ([]Info, error) {
	table, err := p.run(ctx, commandTimeout, "", "--auto-detect")
	if err != nil {
		return nil, err
	}
	return parseCameras(table)
}

// parseCameras reads the rows below the rule of the table. A port is the last word with a colon, and what follows.
func parseCameras(table string) ([]Info, error) {
	_, rows, ok := strings.Cut(strings.ReplaceAll(table, "\r", ""), "---\n")
	if !ok {
		return nil, fmt.Errorf("%w: gphoto2 --auto-detect printed %q: check that it is gphoto2 2.5 or later", devices.ErrBadReply, table)
	}
	var cameras []Info
	for row := range strings.Lines(rows) {
		colon := max(strings.LastIndex(row, ":"), 0)
		if space := strings.LastIndex(row[:colon], " "); space > 0 {
			cameras = append(cameras, Info{Model: strings.TrimSpace(row[:space]), Port: strings.TrimSpace(row[space:])})
		}
	}
	return cameras, nil
}

// find settles which camera is meant. Left to itself gphoto2 takes the first, or the one that it last used.
func find(ctx context.Context, options Options) (Info, error) {
	if options.Port != "" {
		return Info{Model: options.Model, Port: options.Port}, nil
	}
	attached, err := program{recorder: options.Recorder}.list(ctx)
	if err != nil {
		return Info{}, err
	}
	matching := slices.DeleteFunc(slices.Clone(attached), func(camera Info) bool {
		return options.Model != "" && !strings.EqualFold(camera.Model, options.Model)
	})
	switch {
	case len(attached) == 0:
		return Info{}, fmt.Errorf("%w: gphoto2 finds no camera: %s", devices.ErrDisconnected, plugAdvice)
	case len(matching) == 0:
		return Info{}, fmt.Errorf("%w: gphoto2 finds no %q, only %q: correct the model", devices.ErrDisconnected, options.Model, attached)
	case len(matching) > 1:
		return Info{}, fmt.Errorf("several cameras are attached, %q: give the port of one", matching)
	}
	return matching[0], nil
}

// arguments select the camera on gphoto2's command line.
func (i Info) arguments() []string {
	var args []string
	if i.Port != "" {
		args = append(args, "--port="+i.Port)
	}
	if i.Model != "" {
		args = append(args, "--camera="+i.Model)
	}
	return args
}
