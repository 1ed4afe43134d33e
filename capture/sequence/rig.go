// Package sequence drives a rig through a shoot: exposure, brackets, darks and flats, the plate, and the charts' patches.
package sequence

import (
	"context"
	"errors"
	"time"

	"github.com/tristim/tristim/capture"
	"github.com/tristim/tristim/devices"
)

// Filter is a named filter and its slot in the wheel.
type Filter struct {
	Name string `json:"name"`
	Slot int    `json:"slot"`
}

// Rig is the instruments of a shoot, and the person beside them.
type Rig struct {
	Camera devices.Camera
	Wheel  devices.Wheel
	// Radiometer may be nil.
	Radiometer devices.Radiometer
	Filters    []Filter
	// Settings describes whatever, besides the camera itself, makes old darks and flats unfit: gain, aperture and the like.
	Settings string
	// Gain is the camera's, unless that is its lowest or not known.
	Gain      capture.Gain
	Simulated bool
	Operator  Operator
}

// Operator does by hand what the rig cannot, and is told how the work goes.
type Operator interface {
	// Ask waits until the request is met, and returns one of its choices.
	Ask(ctx context.Context, request Request) (Answer, error)
	Progress(p Progress)
}

// Progress is how far a shoot has come.
type Progress struct {
	Step  string `json:"step"`
	Done  int    `json:"done"`
	Total int    `json:"total"`
}

// Action is something for the operator to do.
type Action string

// The actions.
const (
	CapLens      Action = "cap-lens"
	ShowFlat     Action = "show-flat"
	ShowScene    Action = "show-scene"
	AimAtPlate   Action = "aim-at-plate"
	AimAtPatch   Action = "aim-at-patch"
	ChangeFilter Action = "change-filter"
	SaveSpectrum Action = "save-spectrum"
	// CalibrateRadiometer must never be taken as done: a dark reading taken uncapped spoils every later one.
	CalibrateRadiometer Action = "calibrate-radiometer"
)

// Answer is the operator's reply.
type Answer string

// The answers. Redo goes back to the previous patch.
const (
	Continue Answer = "continue"
	Redo     Answer = "redo"
	Stop     Answer = "stop"
)

// Request asks the operator for an action.
type Request struct {
	Action  Action   `json:"action"`
	Text    string   `json:"text"`
	Choices []Answer `json:"choices"`
	// Chart and Patch count from 1, and are set for AimAtPatch.
	Chart int `json:"chart,omitempty"`
	Patch int `json:"patch,omitempty"`
}

// ErrStopped is returned when the operator answers [Stop].
var ErrStopped = errors.New("stopped by the operator")

// Confirm asks for an action that can only be done or declined.
func Confirm(ctx context.Context, operator Operator, action Action, text string) error {
	answer, err := operator.Ask(ctx, Request{Action: action, Text: text, Choices: []Answer{Continue, Stop}})
	if err == nil && answer == Stop {
		return ErrStopped
	}
	return err
}

// limit brings an exposure into the camera's range and under longest.
func (r *Rig) limit(exposure, longest time.Duration) time.Duration {
	info := r.Camera.Info()
	return max(min(exposure, longest, info.MaxExposure), info.MinExposure)
}
