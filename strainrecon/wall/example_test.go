package wall_test

import (
	"fmt"
	"log"
	"time"

	"github.com/pipewarden/pipewarden/strainrecon"
	"github.com/pipewarden/pipewarden/strainrecon/wall"
)

// On a steady ramp the bore leads the outer face by the rate times (2b² ln(b/a) − b² + a²)/(4κ). With
// radii a and b of 40 and 50 mm, a diffusivity κ of 4 mm²/s and a rate of 0.2 K/s, that is 2.7 K.
func Example() {
	estimator, err := wall.New(wall.Model{
		Pipe:        strainrecon.Pipe{OuterDiameter: 100, Wall: 10},
		Diffusivity: strainrecon.Constant(4),
		Sensors:     []wall.Sensor{{Depth: 0}},
	})
	if err != nil {
		log.Fatal(err)
	}
	var latest wall.Profile
	for second := range int64(600) {
		estimator.Add(0, second*int64(time.Second), 20+0.2*float64(second))
		for _, profile := range estimator.Take() {
			latest = profile
		}
	}
	fmt.Printf("the bore leads by %.1f K\n", latest.Bore-latest.Outer)
	// Output: the bore leads by 2.7 K
}
