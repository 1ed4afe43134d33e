// Package spotread drives X-Rite's i1Pro and ColorMunki and JETI's instruments through ArgyllCMS's spotread, which it
// keeps running and answers as an operator would.
//
// It was checked with spotread 2.3.1 on simulated JETI instruments. Those need no calibration, so the prompts for
// one are known only from Argyll's source, and were tried on a stand-in. This driver has met no hardware.
package spotread

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/tristim/tristim/colorimetry"
	"github.com/tristim/tristim/devices"
	"github.com/tristim/tristim/devices/internal/child"
	"github.com/tristim/tristim/devices/traffic"
)

const (
	name        = "spotread"
	startTime   = time.Minute
	measureTime = 5 * time.Minute
	quitTime    = 2 * time.Second
	// mostPrompts bounds the prompts that one reading may take, in case a calibration never succeeds.
	mostPrompts = 20
)

// allowedOptions leave the reading a radiance: high resolution, no first calibration, and telephoto.
var allowedOptions = []string{"-H", "-N", "-p"}

// Options choose an instrument.
type Options struct {
	// Command is the program, by default spotread, with any of -H, -N and -p. It must come from the user's own settings.
	Command []string
	// Dir is where a relative path to the program starts.
	Dir string
	// Port is a serial port, or part of the name under which spotread lists a USB instrument.
	// By default it is the only USB instrument.
	Port string
	// OtherPorts are kept from spotread's probes, besides every other serial port that is found.
	OtherPorts []string
	// Timeout is the longest wait for a reading or a calibration: 5 minutes by default.
	Timeout time.Duration
	// Prompt returns once the operator has done what the text says. Without it, a calibration is an error.
	Prompt func(ctx context.Context, text string) error
	// Recorder logs the dialogue.
	Recorder *traffic.Recorder
}

// Radiometer is a running spotread.
type Radiometer struct {
	dialogue *dialogue
	options  Options
	identity string
	// displaced is set from a calibration until the operator has aimed the instrument again.
	displaced bool
	closed    bool
}

// Open starts spotread on one instrument, and tells it to keep off every other serial port.
// Any calibration waits for the first reading.
func Open(ctx context.Context, options Options) (*Radiometer, error) {
	r, err := open(ctx, options)
	if err != nil {
		return nil, fmt.Errorf("%s: opening: %w", name, err)
	}
	return r, nil
}

func open(ctx context.Context, options Options) (*Radiometer, error) {
	if len(options.Command) == 0 {
		options.Command = []string{name}
	}
	program, extra := options.Command[0], options.Command[1:]
	if slices.ContainsFunc(extra, func(option string) bool { return !slices.Contains(allowedOptions, option) }) {
		return nil, fmt.Errorf("its options may be %s, not %q", strings.Join(allowedOptions, ", "), extra)
	}
	command := child.Command{Arguments: []string{program, "-?"}, Dir: options.Dir, Env: []string{
		"ARGYLL_NOT_INTERACTIVE=1", "LC_ALL=C", exclusionVariable + "=" + excludedPorts(options),
	}}
	if _, err := command.Find(); err != nil {
		return nil, fmt.Errorf("%w; it is part of ArgyllCMS (argyll on Debian)", err)
	}
	chosen, err := findInstrument(ctx, command, options)
	if err != nil {
		return nil, err
	}
	command.Arguments = slices.Concat([]string{program, "-v", "-e", "-s", "-c", strconv.Itoa(chosen.number)}, extra)
	d, err := startDialogue(command, options.Recorder)
	if err != nil {
		return nil, err
	}
	r := &Radiometer{dialogue: d, options: options}
	if err := d.awaitPrompt(ctx, min(startTime, r.timeout())); err != nil {
		_ = r.Close() // The first error is the one that explains.
		return nil, err
	}
	r.identity = describe(chosen, d.text) + ", through spotread"
	return r, nil
}

var identityLine = regexp.MustCompile(`(?im)(instrument type|serial number):[ \t]*(\S.*?)\s*$`)

func describe(chosen instrument, greeting string) string {
	said := map[string]string{}
	for _, match := range identityLine.FindAllStringSubmatch(greeting, -1) {
		said[strings.ToLower(match[1])] = match[2]
	}
	identity := cmp.Or(said["instrument type"], chosen.label)
	if said["serial number"] != "" {
		identity += ", serial number " + said["serial number"]
	}
	return identity
}

func (r *Radiometer) timeout() time.Duration { return cmp.Or(r.options.Timeout, measureTime) }

// Identity returns the instrument as spotread names it.
func (r *Radiometer) Identity() string { return r.identity }

// Conditions returns the options that spotread measures with.
func (r *Radiometer) Conditions(context.Context) (string, error) {
	return strings.Join(append([]string{"spotread -e"}, r.options.Command[1:]...), " "), nil
}

// Measure returns the spectral radiance, in W/(sr m² nm), over as much of 380 to 780 nm as the instrument covers.
// It first takes the operator through any calibration that is due.
func (r *Radiometer) Measure(ctx context.Context) (colorimetry.Spectrum, error) {
	spectrum, err := r.measure(ctx)
	if err != nil {
		return colorimetry.Spectrum{}, fmt.Errorf("%s: measuring: %w", name, err)
	}
	return spectrum, nil
}

func (r *Radiometer) measure(ctx context.Context) (colorimetry.Spectrum, error) {
	if r.closed {
		return colorimetry.Spectrum{}, fmt.Errorf("%w: it was closed", devices.ErrDisconnected)
	}
	d := r.dialogue
	for range mostPrompts {
		// This passes over a reading that was cancelled, or started with the instrument's own button.
		if err := d.awaitPrompt(ctx, r.timeout()); err != nil {
			return colorimetry.Spectrum{}, err
		}
		asked := d.prompt()
		if err := r.prepare(ctx, asked); err != nil {
			return colorimetry.Spectrum{}, err
		}
		if d.hasNews() {
			continue
		}
		if err := d.press(" "); err != nil {
			return colorimetry.Spectrum{}, err
		}
		if err := d.awaitPrompt(ctx, r.timeout()); err != nil {
			return colorimetry.Spectrum{}, err
		}
		// A calibration that has lapsed takes the place of the reading, with or without a prompt.
		calibrating := d.prompt() == calibrationPrompt || strings.Contains(d.text, "Calibration complete")
		if asked == readingPrompt && !calibrating {
			return parseReading(d.message())
		}
	}
	return colorimetry.Spectrum{}, fmt.Errorf("%w: it never gets ready%s", devices.ErrRefused, child.Quote(d.message()))
}

// prepare has the operator do what must come before the key is pressed.
func (r *Radiometer) prepare(ctx context.Context, asked prompt) error {
	text := "The radiometer is calibrated. Set it to measure, and aim it as before."
	switch {
	case asked == calibrationPrompt:
		text = "The radiometer needs calibrating. " + r.dialogue.instruction()
	case asked != readingPrompt || !r.displaced:
		return nil
	}
	if r.options.Prompt == nil {
		return errors.New("nobody is there to ask: " + text)
	}
	if err := r.options.Prompt(ctx, text); err != nil {
		return err
	}
	r.displaced = asked == calibrationPrompt
	return nil
}

// Close asks spotread to quit, so that it releases the instrument, and ends it if it does not.
func (r *Radiometer) Close() error {
	if !r.closed {
		r.closed = true
		r.dialogue.quit()
	}
	return nil
}
