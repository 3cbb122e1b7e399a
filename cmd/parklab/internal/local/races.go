package local

import (
	"fmt"

	"github.com/go-parker/parker/cmd/parklab/internal/scenario"
)

// Race returns an error if the result of the step would depend on speed, here and on a JVM alike,
// should it come to wait. Every step starts from rest, so only a short time can race with anything.
func (s *Stage) Race(step scenario.Step) error {
	object := s.scenario.Object(step.Target)
	if object.Kind == "" || !step.Time.Short() {
		return nil
	}
	if step.Time.Wait() > 0 && s.actor(step.Thread).record().HasPermit() {
		return fmt.Errorf("this step is a race: %s has a permit, which the wait takes only if it parks before %s is over: "+
			"use the permit up with a park, or write 0 or 1h", step.Thread, step.Time.Text)
	}
	if step.Time.Wait() > 0 && s.actor(step.Thread).Blocker() != nil {
		return fmt.Errorf("this step is a race: %s has a blocker, which the wait clears only if it parks before %s is over: "+
			"set the blocker to null, or write 0 or 1h", step.Thread, step.Time.Text)
	}
	if lock := s.scenario.Object(object.Lock); object.Kind == scenario.Condition && !lock.Fair &&
		s.object(lock.Name).(queued).QueueLength() > 0 {
		return fmt.Errorf("this step is a race: when its time is over, %s may or may not barge ahead of the thread that it woke: "+
			"make %s fair, or write 1h", step.Thread, lock.Title())
	}
	return nil
}
