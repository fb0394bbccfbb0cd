package configs

import "github.com/pipewarden/pipewarden/internal/plant"

func nameOf(p *Point) Name { return Name{Component: p.Component, Point: p.Name} }

// readFormerNames lists every other pairing of the component's names, present or former, with the point's.
func readFormerNames(componentWas, pointWas node, present Name) []Name {
	components := append([]string{present.Component}, readNames(componentWas)...)
	points := append([]string{present.Point}, readNames(pointWas)...)
	var former []Name
	for _, component := range components {
		for _, point := range points {
			if name := (Name{Component: component, Point: point}); name != present {
				former = append(former, name)
			}
		}
	}
	return former
}

func readNames(list node) []string {
	var names []string
	for _, item := range list.items() {
		names = append(names, item.name())
	}
	return names
}

// checkFormerNames refuses a former name that is still in use, or that two points claim.
func checkFormerNames(list node, points []Point) {
	owners := map[string]*Point{}
	for i := range points {
		p := &points[i]
		owners[plant.Key(p.Component, p.Name)] = p
	}
	for i := range points {
		p := &points[i]
		for _, former := range p.Formerly {
			key := plant.Key(former.Component, former.Point)
			if owner := owners[key]; owner != nil && owner != p {
				list.fault("%s/%s was %s/%s, but that history belongs to %s/%s",
					p.Component, p.Name, former.Component, former.Point, owner.Component, owner.Name)
			}
			owners[key] = p
		}
	}
}

// readPrior returns nil if nothing is said, and zero damage if the prior is withdrawn.
func readPrior(n node) *Prior {
	if !n.given() {
		return nil
	}
	if n.is("none") {
		return &Prior{}
	}
	n.only("fatigue", "creep", "reason")
	n.field("reason").required()
	n.expect(n.anyGiven("fatigue", "creep"), "needs fatigue or creep, as a fraction of life")
	prior := &Prior{
		Fatigue: n.field("fatigue").number(0),
		Creep:   n.field("creep").number(0),
		Reason:  n.field("reason").trimmed(),
	}
	inRange := min(prior.Fatigue, prior.Creep) >= 0 && max(prior.Fatigue, prior.Creep) <= 2
	n.expect(inRange, "fatigue and creep must be fractions of life, from 0 to 2")
	n.field("reason").expect(prior.Reason != "", "must say where the figures come from")
	return prior
}
