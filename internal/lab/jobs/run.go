package jobs

import (
	"context"
	"encoding/json"
	"fmt"

	"github.com/tristim/tristim/calibrate"
	"github.com/tristim/tristim/capture"
	"github.com/tristim/tristim/internal/lab"
	"github.com/tristim/tristim/pipeline/look"
)

// Run does a job at once, outside any queue, and returns its result.
func Run(ctx context.Context, l *lab.Lab, spec Spec) (json.RawMessage, error) {
	if err := spec.check(l); err != nil {
		return nil, err
	}
	var result json.RawMessage
	if spec.needsRig() {
		var err error
		if result, err = useRig(ctx, l, spec); err != nil || spec.Kind != Shoot {
			return result, err
		}
	}
	return process(ctx, l, spec, result)
}

func encode[T any](result T, err error) (json.RawMessage, error) {
	if err != nil {
		return nil, err
	}
	return json.Marshal(result)
}

// useRig does the part of a job that needs the rig.
func useRig(ctx context.Context, l *lab.Lab, spec Spec) (json.RawMessage, error) {
	switch spec.Kind {
	case Wheel:
		return encode(l.MoveWheel(ctx, spec.Slot))
	case Measure:
		return encode(l.Measure(ctx))
	case Frame:
		return encode(l.SaveFrame(ctx, capture.Seconds(spec.Exposure).Duration()))
	case Check:
		return encode(l.CheckRig(ctx))
	}
	return encode(l.Shoot(ctx, spec.shootRequest()))
}

// process does the part of a job that needs only files. For a shoot, captured is the result of the part before.
func process(ctx context.Context, l *lab.Lab, spec Spec, captured json.RawMessage) (json.RawMessage, error) {
	subject := spec.subjects()[0]
	calibration, accept := lab.CalibrateRequest{Options: calibrate.Options{Method: spec.Fit}, Corners: spec.Corners}, spec.Accept == nil || *spec.Accept
	switch spec.Kind {
	case Shoot:
		var result lab.ShootResult
		if err := json.Unmarshal(captured, &result); err != nil {
			return nil, err
		}
		return encode(&result, l.Process(ctx, &result, calibration, accept))
	case Calibrate:
		return encode(l.Folder.Calibrate(ctx, subject, calibration, accept))
	case Verify:
		return encode(l.Folder.Verify(ctx, subject, spec.Calibration, spec.Tolerance))
	case Develop:
		return encode(l.Folder.Develop(ctx, subject, spec.Calibration))
	case Export:
		return encode(l.Folder.Export(ctx, subject, lab.ExportRequest{Format: spec.As, Look: look.Options{CompressGamut: spec.CompressGamut, RollOff: spec.RollOff}}))
	case Gamut:
		return encode(l.Folder.Gamut(ctx, spec.subjects(), lab.GamutRequest{Illuminant: spec.Illuminant, Adaptation: spec.Adapt}))
	}
	return nil, fmt.Errorf("unknown kind of job %q", spec.Kind)
}
