package snippet

import (
	"maps"
	"testing"

	"github.com/julienschmidt/httprouter"
	"github.com/prometheus/client_golang/prometheus"
)

func TestEachRouteHasACounterFromTheStart(t *testing.T) {
	r, admin, registry := httprouter.New(), httprouter.New(), prometheus.NewRegistry()
	r.GET("/notes/:id", showRoute)
	admin.POST("/users", showRoute)
	r.Mount("/admin", admin)
	countByRoute(r, registry)
	wantCounts := func(notes, users float64) {
		t.Helper()
		families, err := registry.Gather()
		if err != nil || len(families) != 1 {
			t.Fatal(families, err)
		}
		got := map[string]float64{}
		for _, m := range families[0].GetMetric() {
			got[m.GetLabel()[0].GetValue()+" "+m.GetLabel()[1].GetValue()] = m.GetCounter().GetValue()
		}
		if want := map[string]float64{"GET /notes/:id": notes, "POST /admin/users": users}; !maps.Equal(got, want) {
			t.Errorf("counted %v, want %v", got, want)
		}
	}
	if err := r.Check(); err != nil {
		t.Fatal(err)
	}
	wantCounts(0, 0)
	serve(t, r).expect("GET /notes/1 -> 200", "GET /notes/2 -> 200", "POST /admin/users -> 200", "GET /nothing -> 404", "GET /admin/users -> 405")
	wantCounts(2, 1)
}
