package agent

import (
	"context"
	"errors"
	"maps"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/pipewarden/pipewarden/configs"
	"github.com/pipewarden/pipewarden/ingest"
	"github.com/pipewarden/pipewarden/ingest/kafka"
	"github.com/pipewarden/pipewarden/internal/engine"
	"github.com/pipewarden/pipewarden/internal/outlook"
	"github.com/pipewarden/pipewarden/internal/plant"
	"github.com/pipewarden/pipewarden/internal/store/fleet"
)

const kafkaRetry = time.Second

// member is the agent's part in a fleet: it counts the partitions that the group gives it, and mirrors everyone's results.
type member struct {
	*session
	settings *configs.Kafka
	client   *kafka.Client
	store    *fleet.Store
	source   *source

	components map[string]*component   // by the key of its name, or of a former one
	readers    map[string][]*component // by channel

	mu       sync.Mutex
	troubles map[string]error
	desks    map[string]chan acknowledgement // of the partitions being counted
}

// component is a part of the configuration that is stored as one.
type component struct {
	keys   []string // of its name, then of its former ones
	config *configs.Config
}

func componentsOf(config *configs.Config) map[string]*component {
	components := map[string]*component{}
	for i, p := range config.Points {
		key := ingest.ChannelKey(p.Component)
		if components[key] == nil || components[key].keys[0] != key {
			own := *config
			own.Points = nil
			components[key] = &component{[]string{key}, &own}
		}
		c := components[key]
		c.config.Points = config.Points[i-len(c.config.Points) : i+1] // a component's points follow each other
		for _, former := range p.Formerly {
			if key := ingest.ChannelKey(former.Component); components[key] == nil {
				components[key], c.keys = c, append(c.keys, key)
			}
		}
	}
	return components
}

func (s *session) newMember() (*member, error) {
	id := "pipewarden-" + s.ledger.AgentID
	m := &member{session: s, settings: s.config.Kafka, components: componentsOf(s.config), desks: map[string]chan acknowledgement{}, readers: map[string][]*component{}}
	var err error
	if m.client, err = kafka.NewClient(m.settings.Cluster, id); err != nil {
		return nil, err
	}
	m.store, m.source = fleet.NewStore(m.client, m.settings.StatePrefix), newSource("kafka://"+strings.Join(m.settings.Brokers, ","), id, s.log)
	m.troubles = map[string]error{"group": m.source.status.Problem, "results": m.source.status.Problem}
	channels := make([][]string, len(s.config.Points))
	if err := inParallel(len(channels), func(i int) (err error) {
		channels[i], err = s.survey(&s.config.Points[i])
		return err
	}); err != nil {
		return nil, err
	}
	for i := range channels {
		c := m.components[ingest.ChannelKey(s.config.Points[i].Component)]
		for _, channel := range channels[i] {
			if readers := m.readers[channel]; len(readers) == 0 || readers[len(readers)-1] != c {
				m.readers[channel] = append(readers, c)
			}
		}
	}
	return m, nil
}

// survey returns a point's channels. One that the ledger does not hold is built only for that, and to be shown as having no data.
func (s *session) survey(settings *plant.Point) ([]string, error) {
	if place, held := s.core.places[plant.Key(settings.Component, settings.Name)]; held {
		return s.core.points[place].Channels(), nil
	}
	point, err := engine.Revive(s.config.Plant(), *settings, nil)
	if err != nil {
		return nil, err
	}
	result, _ := outlook.Assess(point)
	s.board.post(ledgerOrigin, 0, result)
	return point.Channels(), nil
}

// report notes how one of the member's jobs is doing. The source is up while all are.
func (m *member) report(job string, problem error) {
	m.mu.Lock()
	defer m.mu.Unlock()
	if m.troubles[job] = problem; problem == nil {
		delete(m.troubles, job)
	}
	for _, job := range slices.Sorted(maps.Keys(m.troubles)) {
		if problem == nil {
			problem = m.troubles[job]
		}
	}
	m.source.report(problem)
}

// persist repeats a job until ctx ends, and reports why it stops in between.
func (m *member) persist(ctx context.Context, job string, work func() error) {
	for {
		err := work()
		if ctx.Err() != nil {
			return
		}
		if m.report(job, err); !sleep(ctx, kafkaRetry) {
			return
		}
	}
}

func (m *member) run(ctx context.Context) {
	defer m.client.Close()
	var mirror sync.WaitGroup
	defer mirror.Wait()
	started := false
	m.persist(ctx, "group", func() error {
		if err := m.store.Prepare(ctx); err != nil {
			return err
		}
		if !started {
			started = true
			mirror.Go(func() { m.persist(ctx, "results", func() error { return m.mirror(ctx) }) })
		}
		return m.client.Join(ctx, kafka.Group{ID: m.settings.Group, Topics: m.settings.Topics, SessionTimeout: m.settings.SessionTimeout}, m.own)
	})
}

func (m *member) mirror(ctx context.Context) error {
	more, err := m.store.Notices(ctx, func(n fleet.Notice) {
		m.board.mirror(n.Origin, n.Position, n.Result, n.Result.Agent == m.ledger.AgentID)
	})
	if err == nil {
		m.report("results", nil)
	}
	for err == nil {
		err = more()
	}
	return err
}

// own counts the partitions of one generation.
func (m *member) own(ctx context.Context, leases []kafka.Lease) {
	var workers sync.WaitGroup
	var names []string
	for _, lease := range leases {
		names = append(names, lease.String())
		m.report(lease.String(), errTakingOver)
		workers.Go(func() {
			defer m.report(lease.String(), nil)
			m.persist(ctx, lease.String(), func() error { return m.count(ctx, lease) })
		})
	}
	m.log.Info("joined the group", "group", m.settings.Group, "partitions", strings.Join(names, " "))
	m.report("group", nil)
	<-ctx.Done()
	workers.Wait()
}

var errTakingOver = errors.New("taking over a partition")

// staff says where a partition takes acknowledgements, until the function that it returns is called.
func (m *member) staff(origin string, desk chan acknowledgement) func() {
	m.mu.Lock()
	defer m.mu.Unlock()
	m.desks[origin] = desk
	return func() {
		m.mu.Lock()
		defer m.mu.Unlock()
		delete(m.desks, origin)
	}
}

func (m *member) desk(origin string) chan acknowledgement {
	m.mu.Lock()
	defer m.mu.Unlock()
	return m.desks[origin]
}

func (m *member) partitions() int {
	m.mu.Lock()
	defer m.mu.Unlock()
	return len(m.desks)
}
