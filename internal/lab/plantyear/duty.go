package plantyear

import "math"

const (
	ambient      = 20.0 // °C
	fullPressure = 17.0 // MPa

	twoShiftingShare = 0.7
)

// duty is what the operators did, and the steam that came of it.
type duty struct {
	twoShifting     bool
	starts          []span    // from the first steam to full temperature
	outages         []span    // in which the line is cold and vented
	steam, pressure []float64 // °C and MPa, at each step
}

// dutyPlanner appends one operation after another to a duty.
type dutyPlanner struct {
	duty
	random random

	fullTemperature             float64 // °C
	severity                    float64 // scales this plant's quenches and trips
	setSteam, setPressure       float64 // the latest values, before the controllers' wander
	steamWander, pressureWander float64 // that wander, in standard deviations
}

// planDuty opens at full load, and has one or two planned outages.
func planDuty(r random, length int) duty {
	p := dutyPlanner{random: r, fullTemperature: r.uniform(530, 548), severity: r.uniform(0.7, 1.2)}
	p.twoShifting = r.chance(twoShiftingShare)
	steps := length/step + 1
	p.steam = make([]float64, 0, steps+steps/4)
	p.pressure = make([]float64, 0, steps+steps/4)
	p.setSteam = p.fullTemperature
	p.setPressure = fullPressure

	nextOutage := r.between(length/10, length*6/10)
	for p.now() <= length {
		p.run()
		p.stop()
		if p.now() < nextOutage {
			p.cool(p.standstill(), 40*hour)
		} else {
			p.outage(r.between(length/50, length/12))
			nextOutage = p.now() + r.between(length/4, length)
		}
		p.start()
	}
	p.steam = p.steam[:steps]
	p.pressure = p.pressure[:steps]
	p.starts = endedBy(p.starts, length)
	p.outages = endedBy(p.outages, length)
	return p.duty
}

func endedBy(spans []span, end int) []span {
	for len(spans) > 0 && spans[len(spans)-1].to > end {
		spans = spans[:len(spans)-1]
	}
	return spans
}

func (p *dutyPlanner) now() int { return len(p.steam) * step }

// advance adds a step. Under load the controllers let the steam wander by 1.5 K and 0.05 MPa over about 20 min.
func (p *dutyPlanner) advance(steam, pressure float64) {
	const memory = 1 - step/(20.0*minute)
	kick := math.Sqrt(1 - memory*memory)
	p.steamWander = memory*p.steamWander + kick*p.random.NormFloat64()
	p.pressureWander = memory*p.pressureWander + kick*p.random.NormFloat64()
	p.setSteam = steam
	p.setPressure = pressure
	load := pressure / fullPressure
	p.steam = append(p.steam, steam+(0.1+1.4*load)*p.steamWander)
	p.pressure = append(p.pressure, pressure+0.05*load*p.pressureWander)
}

// ramp goes in a straight line to a temperature and a pressure.
func (p *dutyPlanner) ramp(seconds int, steam, pressure float64) {
	for left := float64(max(seconds/step, 1)); left > 0; left-- {
		p.advance(p.setSteam+(steam-p.setSteam)/left, p.setPressure+(pressure-p.setPressure)/left)
	}
}

func (p *dutyPlanner) hold(seconds int) { p.ramp(seconds, p.setSteam, p.setPressure) }

// run is a spell on load, with sliding pressure between 60% and full load.
func (p *dutyPlanner) run() {
	r := p.random
	end := p.now() + r.between(11*hour, 16*hour)
	if !p.twoShifting {
		end = p.now() + r.between(5*day, 40*day)
	}
	for p.now() < end {
		p.hold(min(r.between(2*hour, 10*hour), end-p.now()))
		load := min(r.uniform(0.6, 1.4), 1)
		p.ramp(r.between(10*minute, 30*minute), p.fullTemperature-30*(1-load), fullPressure*load)
	}
}

// stop is a shutdown or a trip, which come about ten times a year on two shifts and five on base load.
func (p *dutyPlanner) stop() {
	r := p.random
	tripShare := 0.35
	if p.twoShifting {
		tripShare = 0.04
	}
	if r.chance(tripShare) {
		p.ramp(r.between(6*minute, 15*minute), p.setSteam-p.severity*r.uniform(90, 170), p.setPressure*0.6)
		return
	}
	p.ramp(r.between(20*minute, 45*minute), p.setSteam-r.uniform(40, 70), r.uniform(7, 9))
}

// standstill is a night before a hot start, or a weekend or a repair before a warm one.
func (p *dutyPlanner) standstill() int {
	weekend := p.now()/day%7 == 2 // the year opens on a Wednesday
	if p.twoShifting && !weekend || !p.twoShifting && p.random.chance(0.5) {
		return p.random.between(6*hour, 10*hour)
	}
	return p.random.between(36*hour, 60*hour)
}

// cool lets the boxed-up line lose its heat with a time constant, and its pressure four times as fast.
func (p *dutyPlanner) cool(seconds int, timeConstant float64) {
	for range seconds / step {
		p.advance(p.setSteam-(p.setSteam-ambient)*step/timeConstant, p.setPressure*(1-4*step/timeConstant))
	}
}

// outage cools the line by force, vents it, and leaves it cold for some seconds.
func (p *dutyPlanner) outage(seconds int) {
	p.cool(2*day, 12*hour)
	p.ramp(6*hour, ambient, 0)
	from := p.now()
	for p.now() < from+seconds {
		p.advance(ambient+3*math.Sin(2*math.Pi*float64(p.now()-from)/day), 0)
	}
	p.outages = append(p.outages, span{from, p.now()})
}

// start quenches a hot line with the first, cool steam, and then heats it. A colder line is heated more slowly.
func (p *dutyPlanner) start() {
	r := p.random
	from := p.now()
	kelvinPerMinute := r.uniform(2, 4)
	if p.setSteam > 300 {
		p.ramp(r.between(5*minute, 10*minute), p.setSteam-p.severity*r.uniform(40, 100), p.setPressure)
		kelvinPerMinute = r.uniform(4, 8)
	}
	p.ramp(int((p.fullTemperature-p.setSteam)/kelvinPerMinute*minute), p.fullTemperature, r.uniform(10, 13))
	p.starts = append(p.starts, span{from, p.now()})
	p.ramp(r.between(15*minute, 30*minute), p.fullTemperature, fullPressure)
}
