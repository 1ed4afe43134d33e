package sequence

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"time"

	"github.com/tristim/tristim/capture"
	"github.com/tristim/tristim/colorimetry"
	"github.com/tristim/tristim/internal/atomicfile"
	"github.com/tristim/tristim/internal/jsonfile"
	"github.com/tristim/tristim/raster"
	"github.com/tristim/tristim/warn"
)

const (
	// stateName is the file in which an incomplete shoot keeps its plan and what is done.
	stateName    = "progress.json"
	stateVersion = 1
	// lampStateVersion is that of a lamp shoot, which an older tristim would finish as an ordinary one.
	lampStateVersion = 2
)

type state struct {
	Version int `json:"version"`
	Plan
	Rig string `json:"rig"`
	// Finished lists the steps that are done.
	Finished []string  `json:"finished"`
	Black    float64   `json:"black"`
	DarkTime time.Time `json:"darks_taken"`
	FlatTime time.Time `json:"flats_taken"`
	// Before is the plate's radiance before the first frame.
	Before colorimetry.Spectrum `json:"plate_before"`
}

type session struct {
	state
	rig   *Rig
	store Store
	shoot *capture.Shoot
	// sceneShown and onPlate remember what the operator has been asked for since this run began.
	sceneShown, onPlate bool
	// seen is how the scene looked through each filter of this run.
	seen map[string]thumbnail
}

// Begin makes a new shoot folder, marked incomplete, for [Run] to fill. The folder must not exist.
func Begin(dir string, plan Plan, simulated bool) error {
	if _, err := os.Lstat(dir); err == nil {
		return fmt.Errorf("%s exists already: choose another name, or resume it if it is incomplete", dir)
	}
	// The folder is prepared under another name, so that a shoot without its manifest is never seen.
	pending, err := os.MkdirTemp(filepath.Dir(dir), ".shoot")
	if err != nil {
		return err
	}
	s := &session{state: state{Version: stateVersion, Plan: plan}, shoot: &capture.Shoot{Dir: pending, Manifest: capture.Manifest{
		Incomplete: true, Simulated: simulated, Taken: time.Now().UTC().Truncate(time.Second), Notes: plan.Notes,
	}}}
	if plan.Lamp {
		s.Version = lampStateVersion
	}
	if err := errors.Join(s.save(), os.Chmod(pending, 0o755)); err != nil {
		return errors.Join(err, os.RemoveAll(pending))
	}
	return atomicfile.Rename(pending, dir)
}

// PlanOf returns what an incomplete shoot is to do.
func PlanOf(dir string) (Plan, error) {
	_, saved, err := openIncomplete(dir)
	if err != nil {
		return Plan{}, err
	}
	return saved.Plan, nil
}

// MovePlate gives an incomplete shoot another region for its white plate. The frames were exposed for the old one,
// so every step but the darks and flats is to be done again.
func MovePlate(dir string, plate raster.Region) error {
	shoot, saved, err := openIncomplete(dir)
	if err != nil || saved.Lamp || saved.Plate != nil && *saved.Plate == plate {
		return err
	}
	saved.Plate = &plate
	saved.Finished = slices.DeleteFunc(saved.Finished, func(step string) bool { return step != "darks" && step != "flats" })
	kept := slices.DeleteFunc(shoot.AllWarnings(), func(w warn.Warning) bool { return w.Code == "no-plate" })
	shoot.Warnings, shoot.WarningDetails = kept.Texts(), kept
	return (&session{state: *saved, shoot: shoot}).save()
}

func openIncomplete(dir string) (*capture.Shoot, *state, error) {
	shoot, err := capture.Open(dir)
	switch {
	case err == nil:
		return nil, nil, fmt.Errorf("%s is complete, so there is nothing to resume", dir)
	case !errors.Is(err, capture.ErrIncomplete):
		return nil, nil, err
	}
	saved, err := jsonfile.Read[state](shoot.Path(stateName), "shoot's progress", lampStateVersion)
	return shoot, saved, err
}

// Run does the steps that an incomplete shoot still lacks. Whatever stops it, the shoot stays marked incomplete
// and Run can be called again.
func Run(ctx context.Context, dir string, rig *Rig, store Store) (*Result, error) {
	shoot, saved, err := openIncomplete(dir)
	if err != nil {
		return nil, err
	}
	if err := os.MkdirAll(string(store), 0o777); err != nil {
		return nil, err
	}
	s := &session{state: *saved, rig: rig, store: store, shoot: shoot, seen: map[string]thumbnail{}}
	now := rig.describe(capture.Flat)
	if len(s.Finished) > 0 && s.Rig != now {
		return nil, fmt.Errorf("%s was begun on another rig or with other settings (%s, not %s): restore them or start a new shoot",
			dir, s.Rig, now)
	}
	s.Rig = rig.describe(capture.Flat)
	if err := s.run(ctx); err != nil {
		return nil, err
	}
	return &Result{Shoot: shoot, Darks: s.DarkTime, Flats: s.FlatTime}, nil
}

type step struct {
	name string
	do   func(context.Context) error
}

func (s *session) steps() []step {
	if s.Lamp {
		return s.lampSteps()
	}
	steps := []step{{name: "darks", do: s.darks}, {name: "flats", do: s.flats}, {name: "white plate", do: s.plateBefore}}
	steps = append(steps, s.filterSteps(s.lights)...)
	steps = append(steps, step{name: "white plate again", do: s.plateAfter})
	for i := range s.Charts {
		steps = append(steps, step{
			name: fmt.Sprint("chart ", i+1),
			do:   func(ctx context.Context) error { return s.chart(ctx, i) },
		})
	}
	return steps
}

// filterSteps returns a step for each filter, in which take is given its index.
func (s *session) filterSteps(take func(ctx context.Context, index int) error) []step {
	var steps []step
	for i, filter := range s.rig.Filters {
		steps = append(steps, step{
			name: "filter " + filter.Name,
			do:   func(ctx context.Context) error { return take(ctx, i) },
		})
	}
	return steps
}

func (s *session) run(ctx context.Context) error {
	steps := s.steps()
	for i, step := range steps {
		if slices.Contains(s.Finished, step.name) {
			continue
		}
		s.rig.Operator.Progress(Progress{Step: step.name, Done: i, Total: len(steps)})
		if err := step.do(ctx); err != nil {
			return fmt.Errorf("%s: %w", step.name, err)
		}
		s.Finished = append(s.Finished, step.name)
		if err := s.save(); err != nil {
			return err
		}
	}
	s.shoot.Incomplete = false
	s.noteInstruments()
	if err := s.shoot.Save(); err != nil {
		return err
	}
	s.rig.Operator.Progress(Progress{Step: "done", Done: len(steps), Total: len(steps)})
	return os.Remove(s.shoot.Path(stateName))
}

// save writes the manifest before the state, so that a step is never counted as done without its frames listed.
func (s *session) save() error {
	if err := s.shoot.Save(); err != nil {
		return err
	}
	return atomicfile.WriteJSON(s.shoot.Path(stateName), s.state)
}

func (s *session) warn(w warn.Warning) { warn.Record(&s.shoot.Warnings, &s.shoot.WarningDetails, w) }

// dropFrames forgets what an interrupted attempt at a step left behind.
func (s *session) dropFrames(unwanted func(capture.Frame) bool) {
	s.shoot.Frames = slices.DeleteFunc(s.shoot.Frames, unwanted)
}

func (s *session) meter(region *raster.Region) meter {
	return meter{rig: s.rig, black: s.Black, longest: s.MaxExposure, region: region}
}

func (s *session) darks(ctx context.Context) error {
	set, err := s.correct(ctx, capture.Dark, s.Darks, s.takeDarks)
	if err == nil {
		s.Black, s.DarkTime = set.Black, set.Taken
	}
	return err
}

func (s *session) flats(ctx context.Context) error {
	set, err := s.correct(ctx, capture.Flat, s.Flats, s.takeFlats)
	if err == nil {
		s.FlatTime = set.Taken
	}
	return err
}

func (s *session) showScene(ctx context.Context) error {
	if s.sceneShown {
		return nil
	}
	s.sceneShown = true
	if s.Lamp {
		return Confirm(ctx, s.rig.Operator, ShowScene, "Uncap the lens. Put a small, steady lamp behind a hole in black card, "+
			"in focus near the middle of the view and 3 to 10 % of its height. Switch every other light off.")
	}
	text := "Uncap the lens and set up the scene, with the white plate in its place."
	if s.rig.Radiometer != nil && s.Plate != nil {
		s.onPlate = true
		text += " Aim the radiometer at the plate."
	}
	return Confirm(ctx, s.rig.Operator, ShowScene, text)
}
