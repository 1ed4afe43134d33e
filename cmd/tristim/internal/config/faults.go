package config

import (
	"fmt"
	"strings"

	"github.com/tristim/tristim/devices/sim"
)

// Faults names faults of the simulated lens and sensor: any of distortion, defocus, glare and sag, or all, or none.
type Faults []string

// Parse returns the faults that the names switch on.
func (names Faults) Parse() (sim.Faults, error) {
	var faults sim.Faults
	for _, name := range names {
		switch strings.ToLower(name) {
		case "all":
			faults = sim.AllFaults()
		case "none":
		case "distortion":
			faults.Distortion = true
		case "defocus":
			faults.Defocus = true
		case "glare":
			faults.Glare = true
		case "sag":
			faults.Sag = true
		default:
			return faults, fmt.Errorf("%q is not a simulated fault: use distortion, defocus, glare, sag, all or none", name)
		}
	}
	return faults, nil
}
