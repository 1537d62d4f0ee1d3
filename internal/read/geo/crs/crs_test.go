package crs

import "testing"

func TestSame(t *testing.T) {
	const geographic = `GEOGCS["GCS_WGS_1984",DATUM["D_WGS_1984",SPHEROID["WGS_1984",6378137.0,298.257223563]],` +
		`PRIMEM["Greenwich",0.0],UNIT["Degree",0.0174532925199433]]`
	projected := func(name, meridian, unit string) string {
		return `PROJCS["` + name + `",` + geographic +
			`,PROJECTION["Transverse_Mercator"],PARAMETER["Central_Meridian",` + meridian + `],UNIT["u",` + unit + `]]`
	}
	systems := [][]string{
		{
			"EPSG:4326", "epsg:4326", "CRS84", "OGC:CRS84", "WGS 84", "urn:ogc:def:crs:EPSG:6.6:4326",
			"http://www.opengis.net/def/crs/OGC/1.3/CRS84", geographic,
		},
		{"EPSG:4269", `GEOGCS["GCS_North_American_1983"]`},
		{"EPSG:3857", "EPSG:900913", "ESRI:102100", projected("WGS_1984_Web_Mercator_Auxiliary_Sphere", "0", "1.0")},
		{
			"urn:ogc:def:crs:EPSG::32633", "WGS 84 / UTM zone 33N", projected("WGS_1984_UTM_Zone_33N", "15", "1"),
			`PROJCS["x",GEOGCS["y",AUTHORITY["EPSG","4326"]],AUTHORITY["EPSG","32633"]]`,
		},
		{"EPSG:32733", projected("WGS_1984_UTM_Zone_33S", "15", "1")},
		{projected("WGS_1984_UTM_Zone_33N", "15", "0.3048")},
		{projected("unnamed", "7", "1"), projected("mine", "7.0", "1.0")},
		{projected("unnamed", "-7", "1")},
	}
	for i, forms := range systems {
		for j, others := range systems {
			for _, a := range forms {
				for _, b := range others {
					if (Compare(a, b) == Same) != (i == j) || Compare(a, "") != Same {
						t.Errorf("Compare(%s, %s) is %v", a, b, Compare(a, b))
					}
				}
			}
		}
	}
}

func FuzzCRS(f *testing.F) {
	f.Add(`PROJCS["a",UNIT["m",1.0],ID["EPSG",1]]`, "urn:ogc:def:crs:EPSG::1")
	f.Fuzz(func(t *testing.T, a, b string) {
		if Compare(a, a) != Same || Compare(a, b) != Compare(b, a) {
			t.Fatal("Compare is not reflexive and symmetric")
		}
	})
}

func TestOnlyKnownDifferencesAreRefused(t *testing.T) {
	const statePlane = `PROJCS["NAD_1983_StatePlane_New_York_Long_Island_FIPS_3104_Feet",` +
		`PARAMETER["False_Easting",984250.0],UNIT["Foot_US",0.3048006096012192]]`
	for other, want := range map[string]Verdict{
		"EPSG:2263": Unsure, `PROJECTED["unknown",PARAMETER["",984250]]`: Unsure, "EPSG:4326": Different,
		`PROJCS["other",PARAMETER["False_Easting",500000.0],UNIT["Meter",1.0]]`: Different,
	} {
		if got := Compare(statePlane, other); got != want {
			t.Errorf("against %s the verdict is %v, want %v", other, got, want)
		}
	}
}
