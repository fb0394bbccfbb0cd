package plasticity_test

import (
	"fmt"
	"math"

	"github.com/pipewarden/pipewarden/damage/plasticity"
	"github.com/pipewarden/pipewarden/strainrecon"
)

// A tube that is pulled to the strain σ/E + (σ/K′)^(1/n′) carries the stress σ, here 400 MPa.
func Example() {
	solid := plasticity.New(plasticity.Material{
		Cyclic: plasticity.Cyclic{
			Modulus:  strainrecon.Constant(200_000),
			Strength: strainrecon.Constant(1000),
			Exponent: strainrecon.Constant(0.15),
		},
		Poisson: 0.3,
	}, plasticity.Constraint{Kind: plasticity.Tube})
	strain := 400.0/200_000 + math.Pow(400.0/1000, 1/0.15)
	solid.Advance(plasticity.Load{Elastic: strainrecon.Stress{Axial: strain}, Temperature: 20}, 0, nil)
	fmt.Printf("%.2f GPa\n", solid.Stress().Axial/1000)
	// Output: 0.40 GPa
}
