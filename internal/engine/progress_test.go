package engine

import "testing"

func TestProgressFollowsStages(t *testing.T) {
	p := new(Progress)
	job := &Job{Progress: p}
	_ = job.Predict(func(inner *Job) error {
		return inner.Stage("join", func() error {
			_ = p.Counted(4, func(int, int) error { return nil })(0, 0)
			if s := p.Status(); s.Stage != "predict" || s.Done != 1 || s.Total != 4 {
				t.Errorf("within the predictor: %+v", s)
			}
			return nil
		})
	})
	if s := p.Status(); s.Stage != "" || s.Total != 0 {
		t.Errorf("after the predictor: %+v", s)
	}
}
