"""Works the analyses out again with rasterio, shapely and pyproj. Reads a task as JSON, and prints the answer."""
import heapq
import json
import math
import sys
from collections import defaultdict

import numpy as np
import rasterio
import shapely
from pyproj import Geod, Transformer
from rasterio.features import geometry_mask, shapes
from shapely.geometry import shape

GEOD = Geod(ellps="WGS84")
EQUAL_AREA = "+proj=cea +datum=WGS84"


def reproject(geometry, source, target):
    move = Transformer.from_crs(source, target, always_xy=True).transform
    return shapely.transform(geometry, lambda xy: np.column_stack(move(xy[:, 0], xy[:, 1])))


def hectares(geometry, crs="EPSG:4326"):
    return shapely.area(reproject(geometry, crs, EQUAL_AREA)) / 1e4


def cell_boxes(raster, rows, columns):
    west, north = raster.transform * (columns, rows)
    east, south = raster.transform * (columns + 1, rows + 1)
    return shapely.box(west, south, east, north)


def cells_under(path, plot):
    """The value of each valid cell under a plot, the hectares that they share, and the share of the cell."""
    with rasterio.open(path) as raster:
        own = reproject(plot, "EPSG:4326", raster.crs)
        values = raster.read(1, masked=True)
        touched = geometry_mask([own], raster.shape, raster.transform, all_touched=True, invert=True)
        rows, columns = np.nonzero(touched & ~np.ma.getmaskarray(values))
        boxes = cell_boxes(raster, rows, columns)
        pieces = shapely.intersection(boxes, own)
        return values.data[rows, columns].astype(float), hectares(pieces, raster.crs), shapely.area(pieces) / shapely.area(boxes)


def ground(path, test):
    """The cells that pass a test, as one geometry."""
    with rasterio.open(path) as raster:
        chosen = test(raster.read(1))
        return shapely.union_all([shape(s) for s, _ in shapes(chosen.astype("uint8"), chosen, transform=raster.transform)])


def emissions(plots, biomass, loss, years):
    lost = {year: ground(loss, lambda cells: cells == year - 2000) for year in years}
    answers = []
    for plot in map(shape, plots):
        by_year = {}
        for year, land in lost.items():
            piece = plot.intersection(land)
            if piece.area > 0:
                tonnes, areas, _ = cells_under(biomass, piece)
                by_year[year] = tonnes @ areas * 1.26 * 0.47 * 44 / 12
        yearly = sum(co2 * (41 - 2 * (2025 - year + 1)) / 400 for year, co2 in by_year.items())
        tonnes, areas, _ = cells_under(biomass, plot)
        stock = np.average(tonnes, weights=areas) * 0.47 * 44 / 12
        answers.append({"luc_tco2e": sum(by_year.values()), "luc_tco2e_by_year": by_year, "luc_tco2eyear": yearly, "annual_agb_tco2eha": {2000: stock}})
    return answers


def canopy(plots, path):
    answers = []
    for plot in map(shape, plots):
        heights, areas, shares = cells_under(path, plot)
        mean = np.average(heights, weights=areas)
        p = np.bincount(np.digitize(heights, [2, 5, 10, 15, 20, 25, 30]), areas) / areas.sum()
        p = p[p > 0]
        entropy = -(p * np.log(p)).sum()
        error = math.sqrt(max(0, (p * np.log(p) ** 2).sum() - entropy**2) / shares.sum())
        answers.append({
            "annual_chm": {"mean": mean, "std": math.sqrt(np.average((heights - mean) ** 2, weights=areas))},
            "canopy_heterogeneity": entropy / math.log(8),
            "uncertainty_sd": error / math.log(8) / 2,
        })
    return answers


def connectivity(plots, cover, loss, radius):
    with rasterio.open(cover) as trees, rasterio.open(loss) as lost:
        forest = (trees.read(1) > 60) & (lost.read(1) == 0)
        to_cell = ~trees.transform
    answers = []
    for plot in map(shape, plots):
        west, south, east, north = plot.bounds
        dx = GEOD.fwd(0, north, 90, radius)[0]
        dy = GEOD.fwd(0, (south + north) / 2 - 1e-3, 0, radius)[1] - ((south + north) / 2 - 1e-3)
        (left, top), (right, bottom) = to_cell * (west - dx, north + dy), to_cell * (east + dx, south - dy)
        window = forest[max(0, math.floor(top)) : math.ceil(bottom), max(0, math.floor(left)) : math.ceil(right)]
        sizes = np.array([shape(s).area for s, _ in shapes(window.astype("uint8"), window, connectivity=8)])
        answers.append({"forest_connectivity": math.sqrt((sizes**2).sum()) / window.size})
    return answers


def water(plots, months, changes, reserves):
    wet = ground(months, lambda cells: (cells >= 1) & (cells <= 12))
    protected = shapely.union_all([shape(each) for each in reserves])
    answers = []
    for plot in map(shape, plots):
        season, areas, _ = cells_under(months, plot)
        change, change_areas, _ = cells_under(changes, plot)
        local = f"+proj=aeqd +datum=WGS84 +lon_0={plot.centroid.x} +lat_0={plot.centroid.y}"
        answers.append({
            "permanent_water_area": areas[season == 12].sum(),
            "seasonal_water_area": areas[(season >= 1) & (season < 12)].sum(),
            "water_gain_area": change_areas[np.isin(change, [2, 5])].sum(),
            "water_loss_area": change_areas[np.isin(change, [3, 6])].sum(),
            "water_distance": reproject(plot, "EPSG:4326", local).distance(reproject(shapely.segmentize(wet, 0.002), "EPSG:4326", local)),
            "protected_area": hectares(shapely.segmentize(plot.intersection(protected), 1e-4)),
        })
        if areas.sum() == 0:
            answers[-1].update(permanent_water_area=None, seasonal_water_area=None, water_distance=None)
        if change_areas.sum() == 0:
            answers[-1].update(water_gain_area=None, water_loss_area=None)
    return answers


def delineation(path, band, less, shed, plots):
    """How the plots differ from the chosen cells, in cells."""
    with rasterio.open(path) as raster:
        chosen = (raster.read(band) > 0) & ~(raster.read(less) > 0)
        chosen &= geometry_mask([reproject(shape(shed), "EPSG:4326", raster.crs)], raster.shape, raster.transform, invert=True)
        patches = [shape(s) for s, _ in shapes(chosen.astype("uint8"), chosen, transform=raster.transform)]
        found = [reproject(shape(plot), "EPSG:4326", raster.crs) for plot in plots]
        cell = abs(raster.transform.determinant)
    return {
        "cells": int(chosen.sum()),
        "patches": len(patches),
        "invalid": sum(not shape(plot).is_valid for plot in plots),
        "covered": sum(plot.area for plot in found) / cell,
        "different": shapely.union_all(patches).symmetric_difference(shapely.union_all(found)).area / cell,
    }


def travel(lines, speeds, start, sheds):
    """Dijkstra towards a node, over the roads as GDAL reads them."""
    incoming = defaultdict(list)
    for feature in json.load(open(lines))["features"]:
        tags = {key: value for key, value in feature["properties"].items() if value is not None}
        tags.update(pair.strip('"').split('"=>"') for pair in tags.get("other_tags", "").split('","') if '"=>"' in pair)
        kind = tags.get("highway", "ferry" if tags.get("route") == "ferry" else "")
        speed = speeds.get(kind.removesuffix("_link"), 0)
        if not speed or tags.get("motor_vehicle", tags.get("vehicle", tags.get("access"))) == "no":
            continue
        if tags.get("maxspeed", "").isdigit():
            speed = min(speed, int(tags["maxspeed"]))
        if tags.get("surface") in "unpaved compacted gravel fine_gravel pebblestone dirt earth ground grass mud sand".split():
            speed = min(speed, 30)
        oneway = tags.get("oneway", "yes" if kind == "motorway" or tags.get("junction") in ("roundabout", "circular") else "no")
        nodes = [tuple(position) for position in feature["geometry"]["coordinates"]]
        for a, b in zip(nodes, nodes[1:]):
            seconds = GEOD.inv(*a, *b)[2] / (speed / 3.6)
            if oneway != "-1":
                incoming[b].append((a, seconds))
            if oneway != "yes":
                incoming[a].append((b, seconds))
    times, queue = {}, [(0, tuple(start))]
    while queue:
        time, node = heapq.heappop(queue)
        if node not in times:
            times[node] = time
            for other, seconds in incoming[node]:
                heapq.heappush(queue, (time + seconds, other))
    outlines = [shape(shed) for shed in sheds]
    return {
        "times": [[*node, time] for node, time in times.items()],
        "inside": [shapely.contains_xy(outline, np.array(list(times))).tolist() for outline in outlines],
        "valid": [outline.is_valid for outline in outlines],
        "nested": [larger.buffer(1e-9).covers(smaller) for smaller, larger in zip(outlines, outlines[1:])],
    }


task = json.load(sys.stdin)
print(json.dumps(globals()[task.pop("name")](**task)))
