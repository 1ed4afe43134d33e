package cli

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"os"
	"strings"

	"github.com/schollz/progressbar/v3"
	"golang.org/x/term"

	"github.com/tristim/tristim/capture/sequence"
)

// terminal is the operator at the keyboard.
type terminal struct {
	out *output
	// lines delivers what is typed, once anything has been asked, and is closed at the end of input.
	lines chan string
	// bar is nil while none is shown. Without a terminal, steps are printed as lines instead.
	bar  *progressbar.ProgressBar
	step string
}

func newTerminal(out *output) *terminal {
	return &terminal{out: out}
}

func (t *terminal) Progress(p sequence.Progress) {
	if file, ok := t.out.stderr.(*os.File); !ok || !term.IsTerminal(int(file.Fd())) {
		if p.Step != t.step && p.Done < p.Total {
			fmt.Fprintf(t.out.stderr, "[%d/%d] %s\n", p.Done+1, p.Total, p.Step)
		}
		t.step = p.Step
		return
	}
	if t.bar == nil || t.bar.GetMax() != p.Total {
		t.clear()
		t.bar = progressbar.NewOptions(p.Total, progressbar.OptionSetWriter(t.out.stderr), progressbar.OptionShowCount(),
			progressbar.OptionSetPredictTime(false), progressbar.OptionClearOnFinish())
	}
	t.bar.Describe(p.Step)
	_ = t.bar.Set(p.Done) // a bar that cannot be drawn is no reason to stop
}

func (t *terminal) clear() {
	if t.bar != nil {
		_ = t.bar.Clear()
		t.bar = nil
	}
}

func (t *terminal) Ask(ctx context.Context, request sequence.Request) (sequence.Answer, error) {
	if t.out.flag("yes") == "true" && request.Action != sequence.CalibrateRadiometer {
		return sequence.Continue, nil
	}
	t.clear()
	hints := []string{"Enter to continue"}
	for _, choice := range request.Choices[1:] {
		hints = append(hints, fmt.Sprintf("%.1s to %[1]s", choice))
	}
	for {
		fmt.Fprintf(t.out.stderr, "%s [%s] ", request.Text, strings.Join(hints, ", "))
		line, err := t.readLine(ctx)
		if err != nil {
			fmt.Fprintln(t.out.stderr)
			return "", err
		}
		for _, choice := range request.Choices {
			if strings.HasPrefix(string(choice), strings.ToLower(strings.TrimSpace(line))) {
				return choice, nil
			}
		}
	}
}

func (t *terminal) readLine(ctx context.Context) (string, error) {
	if t.lines == nil {
		t.lines = make(chan string)
		go func() {
			defer close(t.lines)
			for input := bufio.NewScanner(t.out.command.InOrStdin()); input.Scan(); {
				t.lines <- input.Text()
			}
		}()
	}
	select {
	case <-ctx.Done():
		return "", ctx.Err()
	case line, open := <-t.lines:
		if !open && t.out.flag("yes") == "true" {
			return "", errors.New("--yes cannot stand for a radiometer's calibration, and there is no input: run this in a terminal")
		}
		if !open {
			return "", errors.New("the operator is needed, but there is no input: run this in a terminal, or pass --yes")
		}
		return line, nil
	}
}
