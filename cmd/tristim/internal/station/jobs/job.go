package jobs

import (
	"encoding/json"
	"time"

	"github.com/tristim/tristim/capture/sequence"
	"github.com/tristim/tristim/cmd/tristim/internal/station"
)

// The versions of a job's file. A job has the oldest that can hold it, since an older tristim would pass over the keys
// that it does not know, and do something else.
const (
	firstVersion = 1
	// lampVersion is for a job that characterises the camera.
	lampVersion = 2
	// newestVersion is for one that judges focus, leaves out patches, relights, compares gamuts or exports with more options.
	newestVersion = 3
)

// State is where a job stands.
type State string

// The states. A job in one of the last three can be resumed.
const (
	Queued      State = "queued"
	Running     State = "running"
	Waiting     State = "waiting" // for the operator
	Done        State = "done"
	Failed      State = "failed"
	Cancelled   State = "cancelled"
	Interrupted State = "interrupted" // by the end of the daemon
)

// Ended reports whether nothing more will happen unless the job is resumed.
func (s State) Ended() bool { return s != Queued && s != Running && s != Waiting }

// Job is a job as it is stored and reported.
type Job struct {
	Version  int               `json:"version"`
	ID       string            `json:"id"`
	Kind     Kind              `json:"kind"`
	Name     string            `json:"name,omitempty"`
	Spec     Spec              `json:"spec"`
	State    State             `json:"state" enum:"queued,running,waiting,done,failed,cancelled,interrupted"`
	Progress sequence.Progress `json:"progress"`
	Question *Question         `json:"question,omitempty"`
	// Captured is set once a shoot has no more need of the rig.
	Captured bool            `json:"captured,omitempty"`
	Result   json.RawMessage `json:"result,omitempty" doc:"what the command of the same name prints with --json"`
	Error    string          `json:"error,omitempty"`
	Created  time.Time       `json:"created"`
	Finished time.Time       `json:"finished,omitzero"`
}

func (j Job) needsRig() bool { return j.Spec.needsRig() && !j.Captured }

// Question is a request to the operator. Its ID keeps a late answer from being taken for that to the next.
type Question struct {
	ID int `json:"id"`
	sequence.Request
	Last *station.MeasuredPatch `json:"last,omitempty"`
}
