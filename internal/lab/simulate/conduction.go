package simulate

// shells is the number of finite volumes through a wall.
const shells = 40

// Wall is heat conduction run forwards, by finite volumes and implicit steps. It
// shares no code or method with the inverse solver, so that each can check the other.
type Wall struct {
	OuterRadius, Thickness float64                       // mm
	Conductivity           func(celsius float64) float64 // W/(m K)
	Diffusivity            func(celsius float64) float64 // mm²/s
	Film                   float64                       // W/(m² K)

	nodes [shells + 1]float64 // °C, from the bore outwards
}

// Soak sets the whole wall to one temperature.
func (w *Wall) Soak(celsius float64) {
	for i := range w.nodes {
		w.nodes[i] = celsius
	}
}

// radius is in mm. A node need not be whole, and one outside the wall gives the nearest face.
func (w *Wall) radius(node float64) float64 {
	return w.OuterRadius - w.Thickness*(1-min(max(node, 0), shells)/shells)
}

// volume is that around a node, per radian and mm of pipe.
func (w *Wall) volume(node int) float64 {
	inner := w.radius(float64(node) - 0.5)
	outer := w.radius(float64(node) + 0.5)
	return (outer*outer - inner*inner) / 2
}

// Step lets some seconds pass with the fluid at a temperature, in °C. The outer face is insulated.
func (w *Wall) Step(seconds, fluid float64) {
	// This is Thomas's algorithm: after the sweep outwards, node i is offset[i] + share[i] × node i+1.
	var offset, share [shells + 1]float64
	// Inward and outward are the conductances to a node's neighbours. The fluid is the first node's inner one.
	inward := w.Film / 1000 * w.radius(0)
	innerOffset := fluid
	innerShare := 0.0
	for i, t := range w.nodes {
		var outward float64
		if i < shells {
			outward = w.Conductivity((t+w.nodes[i+1])/2) * w.radius(float64(i)+0.5) * shells / w.Thickness
		}
		capacity := w.Conductivity(t) / w.Diffusivity(t) * w.volume(i) / seconds
		pivot := capacity + outward + inward*(1-innerShare)
		offset[i] = (capacity*t + inward*innerOffset) / pivot
		share[i] = outward / pivot
		inward = outward
		innerOffset = offset[i]
		innerShare = share[i]
	}
	w.nodes[shells] = offset[shells]
	for i := shells - 1; i >= 0; i-- {
		w.nodes[i] = offset[i] + share[i]*w.nodes[i+1]
	}
}

// At is the temperature at a depth, in mm below the outer face.
func (w *Wall) At(depth float64) float64 {
	position := (1 - depth/w.Thickness) * shells
	i := min(int(position), shells-1)
	return w.nodes[i] + (position-float64(i))*(w.nodes[i+1]-w.nodes[i])
}

// Mean is the temperature averaged over the section.
func (w *Wall) Mean() float64 {
	var sum, volume float64
	for i, t := range w.nodes {
		sum += t * w.volume(i)
		volume += w.volume(i)
	}
	return sum / volume
}

// Steel316 is a wall with properties that are straight lines through the ends of the built-in 316H's.
// The outer diameter and the thickness are in mm, and the film coefficient in W/(m² K).
func Steel316(diameter, thickness, film float64) Wall {
	return Wall{
		OuterRadius:  diameter / 2,
		Thickness:    thickness,
		Film:         film,
		Conductivity: func(celsius float64) float64 { return 14.1 + (celsius-20)*(24.6-14.1)/730 },
		Diffusivity:  func(celsius float64) float64 { return 3.57 + (celsius-20)*(5.19-3.57)/730 },
	}
}
