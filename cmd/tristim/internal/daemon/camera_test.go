package daemon_test

import (
	"net/http"
	"testing"

	"github.com/tristim/tristim/cmd/tristim/internal/config"
	"github.com/tristim/tristim/cmd/tristim/internal/daemon"
	"github.com/tristim/tristim/cmd/tristim/internal/station/jobs"
	"github.com/tristim/tristim/internal/expect"
)

func TestJobsCharacteriseTheCameraForLaterCalibrations(t *testing.T) {
	s := start(t, func(c *config.Config) { c.Simulator.Faults = config.Faults{"glare"} })
	kept := func() daemon.CameraState { return fetch[daemon.CameraState](s, get, "/api/camera", "") }
	expect.Equal(t, "at first", kept(), daemon.CameraState{})
	// Queued together: the calibration must wait for the lamp's result.
	lamp := s.submit(`{"kind": "shoot", "name": "lamp", "characterise": true}`)
	charts := s.submit(`{"kind": "shoot", "name": "charts", "charts": true}`)
	expect.Contains(t, string(s.await(charts, jobs.Done).Result), `"camera-used"`)
	expect.Equal(t, "version of the lamp's job", s.await(lamp, jobs.Done).Version, 2)
	expect.Equal(t, "version of the charts' job", s.await(charts, jobs.Done).Version, 1)
	expect.Contains(t, s.ok(get, "/api/cameras/"+kept().Camera.Name+"/report", ""), "Glare of G")

	s.ok(http.MethodDelete, "/api/camera", "")
	expect.Equal(t, "once forgotten", kept(), daemon.CameraState{})
	again := s.await(s.submit(`{"kind": "characterise", "shoot": "lamp"}`), jobs.Done)
	expect.Equal(t, "version of the job", again.Version, 2)
	expect.Contains(t, string(again.Result), `"name":"`+kept().Camera.Name+`"`)
}
