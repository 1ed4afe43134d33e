package jobs

import (
	"context"
	"encoding/json"
	"fmt"
	"reflect"

	"github.com/tristim/tristim/capture"
	"github.com/tristim/tristim/cmd/tristim/internal/ops/calibrateop"
	"github.com/tristim/tristim/cmd/tristim/internal/ops/developop"
	"github.com/tristim/tristim/cmd/tristim/internal/ops/exportop"
	"github.com/tristim/tristim/cmd/tristim/internal/ops/gamutop"
	"github.com/tristim/tristim/cmd/tristim/internal/ops/verifyop"
	"github.com/tristim/tristim/cmd/tristim/internal/station"
)

// Run does a job at once, outside any queue, and returns its result.
func Run(ctx context.Context, st *station.Station, spec Spec) (json.RawMessage, error) {
	if err := spec.check(st); err != nil {
		return nil, err
	}
	var result json.RawMessage
	if spec.needsRig() {
		var err error
		result, err = useRig(ctx, st, spec)
		if err != nil || spec.Kind != Shoot {
			return result, err
		}
	}
	return process(ctx, st, spec, result)
}

// ResultTypes lists what a job's result can be.
func ResultTypes() []reflect.Type {
	return []reflect.Type{
		reflect.TypeFor[station.ShootResult](), reflect.TypeFor[station.WheelResult](), reflect.TypeFor[station.MeasureResult](),
		reflect.TypeFor[station.FrameResult](), reflect.TypeFor[station.CheckResult](), reflect.TypeFor[station.FocusResult](),
		reflect.TypeFor[station.Characterisation](), reflect.TypeFor[calibrateop.Result](), reflect.TypeFor[verifyop.Result](),
		reflect.TypeFor[developop.Result](), reflect.TypeFor[exportop.Result](), reflect.TypeFor[gamutop.Result](),
		reflect.TypeFor[gamutop.Comparison](),
	}
}

func encode[T any](result T, err error) (json.RawMessage, error) {
	if err != nil {
		return nil, err
	}
	return json.Marshal(result)
}

// useRig does the part of a job that needs the rig.
func useRig(ctx context.Context, st *station.Station, spec Spec) (json.RawMessage, error) {
	switch spec.Kind {
	case Wheel:
		return encode(st.MoveWheel(ctx, spec.Slot))
	case Measure:
		return encode(st.Measure(ctx))
	case Frame:
		return encode(st.SaveFrame(ctx, capture.Seconds(spec.Exposure).Duration()))
	case Focus:
		return encode(st.FocusByFilter(ctx, spec.Region))
	case Check:
		return encode(st.CheckRig(ctx))
	}
	return encode(st.Shoot(ctx, spec.shootRequest()))
}

// process does the part of a job that needs only files. For a shoot, captured is the result of the part before.
func process(ctx context.Context, st *station.Station, spec Spec, captured json.RawMessage) (json.RawMessage, error) {
	subject := spec.subjects()[0]
	calibration, accept := spec.calibrateRequest(), spec.acceptance()
	switch spec.Kind {
	case Shoot:
		var result station.ShootResult
		if err := json.Unmarshal(captured, &result); err != nil {
			return nil, err
		}
		return encode(&result, st.Process(ctx, &result, calibration, accept))
	case Calibrate:
		return encode(st.Folder.Calibrate(ctx, subject, calibration, accept))
	case Characterise:
		return encode(st.Folder.Characterise(ctx, subject))
	case Verify:
		return encode(st.Folder.Verify(ctx, subject, spec.Calibration, spec.Tolerance))
	case Develop:
		return encode(st.Folder.Develop(ctx, subject, spec.Calibration, spec.developRequest()))
	case Export:
		return encode(st.Folder.Export(ctx, subject, spec.exportRequest()))
	case Gamut:
		if spec.Apart {
			return encode(st.Folder.CompareGamuts(ctx, spec.subjects(), spec.gamutRequest()))
		}
		return encode(st.Folder.Gamut(ctx, spec.subjects(), spec.gamutRequest()))
	}
	return nil, fmt.Errorf("unknown kind of job %q", spec.Kind)
}
