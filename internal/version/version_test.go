package version

import (
	"runtime/debug"
	"testing"
)

func TestDescribe(t *testing.T) {
	revision := debug.BuildSetting{Key: "vcs.revision", Value: "0123abc"}
	for want, settings := range map[string][]debug.BuildSetting{
		"v1.2.0, commit unknown":            nil,
		"v1.2.0, commit 0123abc":            {revision, {Key: "vcs.modified", Value: "false"}},
		"v1.2.0, commit 0123abc (modified)": {revision, {Key: "vcs.modified", Value: "true"}},
	} {
		if got := describe(&debug.BuildInfo{Main: debug.Module{Version: "v1.2.0"}, Settings: settings}); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}
