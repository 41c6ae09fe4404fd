package snippet

import (
	"encoding/json"
	"fmt"
	"log/slog"
	"net/http"
	"testing"

	"github.com/julienschmidt/httprouter"
	"github.com/julienschmidt/httprouter/compat/petapi"
	"github.com/julienschmidt/httprouter/middleware"
)

type pets struct{}

func (pets) Index(w http.ResponseWriter, _ *http.Request)            { fmt.Fprint(w, "index") }
func (pets) PopularPets(w http.ResponseWriter, _ *http.Request)      { fmt.Fprint(w, "popular") }
func (pets) SearchPets(w http.ResponseWriter, _ *http.Request)       { fmt.Fprint(w, "search") }
func (pets) DeletePet(w http.ResponseWriter, _ *http.Request, _ int) { w.WriteHeader(204) }

func (pets) ShowPet(w http.ResponseWriter, _ *http.Request, id int, params petapi.ShowPetParams) {
	fmt.Fprint(w, "pet ", id, " ", params.Fields)
}

func (pets) ShowTag(w http.ResponseWriter, _ *http.Request, id int, tag string) {
	fmt.Fprint(w, "pet ", id, " tag ", tag)
}

func (pets) AddPet(w http.ResponseWriter, req *http.Request) {
	var pet petapi.AddPetJSONRequestBody
	if err := json.NewDecoder(req.Body).Decode(&pet); err != nil {
		http.Error(w, err.Error(), 400)
		return
	}
	w.WriteHeader(201)
	fmt.Fprint(w, pet.Name)
}

func petRouter() *httprouter.Router {
	r := httprouter.New()
	r.GET("/health", showRoute)
	addPetAPI(r, pets{}, onlyAnn)
	return r
}

func TestOperationsGetTheValuesThatServeMuxGives(t *testing.T) {
	onMux := petapi.HandlerWithOptions(pets{}, petapi.StdHTTPServerOptions{BaseURL: "/api"})
	for name, h := range map[string]http.Handler{"Router": petRouter(), "ServeMux": onMux} {
		t.Run(name, func(t *testing.T) {
			c := serve(t, h)
			c.token = "ann"
			c.expect(
				"GET /api/ -> 200 index",
				"GET /api/pets/popular -> 200 popular",
				"GET /api/pets:search -> 200 search",
				"GET /api/pets/7?fields=a&fields=b -> 200 pet 7 [a b]",
				"HEAD /api/pets/7?fields=a -> 200",
				"GET /api/pets/7/tags/good%20dog -> 200 pet 7 tag good dog",
				"GET /api/pets/7/tags/a%2Fb -> 200 pet 7 tag a/b",
				`POST /api/pets {"name":"Rex"} -> 201 Rex`,
				"DELETE /api/pets/7 -> 204",
				"DELETE /api/pets/rex -> 400",
				"GET /api/pets/7 -> 400",
				"GET /api/nothing -> 404",
				"PUT /api/pets/7 -> 405",
			)
		})
	}
}

func TestTheRouterAnswersNearMisses(t *testing.T) {
	c := serve(t, petRouter())
	c.token = "ann"
	c.expect("PUT /api/pets/7 -> 405 DELETE, GET, HEAD, OPTIONS", "OPTIONS /api/pets -> 200 OPTIONS, POST",
		"GET /api/pets/popular/ -> 301 /api/pets/popular")
}

func TestTheGuardRunsBeforeGeneratedCode(t *testing.T) {
	serve(t, petRouter()).expect(
		"GET /health -> 200", "GET /api/pets/popular -> 200 popular",
		"GET /api/pets/7?fields=a -> 401", "DELETE /api/pets/popular -> 401", "DELETE /api/pets/rex -> 401",
		"GET /api/pets:search -> 401", "GET /api/pets/7/tags/..%2F..%2Fpopular -> 401",
		"GET /api/nothing -> 401", "PUT /api/pets/7 -> 401",
	)
}

func TestTheAuditSeesEachOperation(t *testing.T) {
	r := petRouter()
	if err := r.Check(); err != nil {
		t.Error(err)
	}
	if err := r.CheckGuard("auth", "/health", "GET /api/pets/popular"); err != nil {
		t.Error(err)
	}
	if r.CheckGuard("auth", "/health") == nil {
		t.Error("CheckGuard misses the open operation")
	}
}

func TestValuesPassLoggerAndNetHTTPMiddleware(t *testing.T) {
	r, log := petRouter(), make(records, 1)
	r.Use(httprouter.AnyMethod, "/", middleware.Logger(slog.New(slog.NewTextHandler(log, nil))),
		httprouter.FromHTTP(func(next http.Handler) http.Handler { return http.MaxBytesHandler(next, 100) }))
	c := serve(t, r)
	c.token = "ann"
	c.expect("GET /api/pets/7/tags/a -> 200 pet 7 tag a")
	log.want(t, "route=/api/pets/{id}/tags/")
}
