package engine

// router finds the points that read a channel.
type router struct {
	routes map[string]*route
	latest *route // of the latest sample that had one
}

type route struct {
	channel string
	users   []user
	next    *route // the one that followed it last time; never nil
}

// user is a point that reads a channel.
type user struct {
	point int // its place in Engine.Points
	track int // the channel's place among the point's
}

func (r *router) add(channel string, u user) {
	if r.routes == nil {
		r.routes = map[string]*route{}
	}
	if r.routes[channel] == nil {
		r.latest = &route{channel: channel}
		r.latest.next = r.latest
		r.routes[channel] = r.latest
	}
	r.routes[channel].users = append(r.routes[channel].users, u)
}

// usersOf returns nil for a channel that no point reads. Channels tend to come in the same order again and again, so it
// tries the one that came next last time before it looks in the map.
func (r *router) usersOf(channel string) []user {
	if r.latest == nil {
		return nil
	}
	found := r.latest.next
	if found.channel != channel {
		found = r.routes[channel]
		if found == nil {
			return nil
		}
		r.latest.next = found
	}
	r.latest = found
	return found.users
}
