package spotread

import (
	"context"
	"fmt"
	"regexp"
	"strings"
	"time"

	"github.com/tristim/tristim/devices"
	"github.com/tristim/tristim/devices/internal/child"
	"github.com/tristim/tristim/devices/traffic"
)

// prompt is what spotread is waiting for.
type prompt int

const (
	noPrompt prompt = iota
	readingPrompt
	retryPrompt
	calibrationPrompt
)

// longestText is in bytes. A reading has about 5000.
const longestText = 1 << 20

// dialogue is a running spotread, whose prompts have no line end.
type dialogue struct {
	process  *child.Process
	recorder *traffic.Recorder
	// output delivers what is printed, and is closed at its end.
	output chan string
	// text has been printed since the last key.
	text string
}

func startDialogue(command child.Command, recorder *traffic.Recorder) (*dialogue, error) {
	recorder.Record("radiometer", name, traffic.Sent, fmt.Appendf(nil, "%q %q", command.Env, command.Arguments))
	process, err := child.Start(command)
	if err != nil {
		return nil, err
	}
	d := &dialogue{process: process, recorder: recorder, output: make(chan string, 64)}
	go func() {
		defer close(d.output)
		buffer := make([]byte, 32<<10)
		for {
			n, err := process.Stdout.Read(buffer)
			if err != nil {
				return
			}
			recorder.Record("radiometer", name, traffic.Received, buffer[:n])
			d.output <- string(buffer[:n])
		}
	}()
	return d, nil
}

func (d *dialogue) prompt() prompt {
	switch text := strings.TrimRight(d.text, " "); {
	case strings.HasSuffix(text, "to take a reading:"):
		return readingPrompt
	case strings.HasSuffix(text, "any other key to retry:"):
		return retryPrompt
	case strings.HasSuffix(text, "Q to abort:"), strings.HasSuffix(text, "S to skip:"):
		return calibrationPrompt
	}
	return noPrompt
}

// hasNews reports whether more has been printed since the prompt.
func (d *dialogue) hasNews() bool { return len(d.output) > 0 }

// awaitPrompt takes in what is printed until it ends in a prompt.
func (d *dialogue) awaitPrompt(ctx context.Context, wait time.Duration) error {
	deadline := time.After(wait)
	for ctx.Err() == nil && (d.prompt() == noPrompt || d.hasNews()) {
		select {
		case more, open := <-d.output:
			if !open {
				return fmt.Errorf("%w%s", d.process.Lost(), strings.Replace(child.Quote(d.text), "says", "printed", 1))
			}
			d.text += more
			if len(d.text) > longestText {
				d.text = ""
				return fmt.Errorf("%w: it never stops printing", devices.ErrBadReply)
			}
		case <-deadline:
			return fmt.Errorf("%w in %v%s: check the instrument and its cable", devices.ErrNoReply, wait, child.Quote(d.text))
		case <-ctx.Done():
		}
	}
	return ctx.Err()
}

// press sends one key. spotread takes only one from each read, so it must be at a prompt.
func (d *dialogue) press(key string) error {
	d.text = ""
	d.recorder.Record("radiometer", name, traffic.Sent, []byte(key+"\n"))
	if _, err := d.process.Stdin.WriteString(key + "\n"); err != nil {
		return d.process.Lost()
	}
	return nil
}

// keyHelp matches the lines that tell a person which keys to press.
var keyHelp = regexp.MustCompile(`(?im)^.*(\bhit\b|any other key|and hit|'.' to ).*$|^Place instrument on spot.*$`)

// message returns the text before the prompt, without the help on keys.
func (d *dialogue) message() string { return keyHelp.ReplaceAllString(d.text, "") }

// instruction returns the last paragraph of the message on one line.
func (d *dialogue) instruction() string {
	paragraphs := strings.Split(strings.TrimSpace(strings.ReplaceAll(d.message(), "\r", "")), "\n\n")
	return strings.TrimRight(strings.Join(strings.Fields(paragraphs[len(paragraphs)-1]), " "), ",.") + "."
}

// quit answers q to the prompt, and again to the one that asks whether to give up.
func (d *dialogue) quit() {
	patience := time.Duration(0)
	for range 2 {
		if d.prompt() == noPrompt || d.press("q") != nil {
			break
		}
		patience = quitTime
		_ = d.awaitPrompt(context.Background(), quitTime) // which fails once it has quit
	}
	d.process.Stop(patience)
	for range d.output {
		// Emptying the channel lets its reader end.
	}
}
