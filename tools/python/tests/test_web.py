"""Stores and graphs on web servers, sound and faulty."""

import datetime
import gzip
import ipaddress
import json
import ssl
import threading
import time
import zlib

import mixgraph
import numpy as np
import pytest
import zarr
from conftest import command, counted, counts
from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import ec
from stores import WRITERS, write_ome, write_precomputed, write_zarr
from web import Server

pytestmark = pytest.mark.filterwarnings("ignore:.*(voxel size|spacing)")
CHUNK = "/a/c/1/1/1"


def on(path, change):
    return lambda exchange: change(exchange) if exchange.path == path else None


def answer(status, **headers):
    def change(exchange):
        exchange.status, exchange.body, exchange.headers = status, b"", headers

    return change


@pytest.fixture
def noisy():
    """Its graph has many blocks."""
    return np.random.default_rng(1).integers(0, 900, (40, 50, 50), np.uint16).repeat(3, 0).repeat(3, 1).repeat(4, 2)


@pytest.mark.parametrize("has_ranges", [True, False])
@pytest.mark.parametrize("kind", WRITERS)
def test_every_store_gives_its_voxels_without_a_listing(server, tmp_path, labels, kind, has_ranges):
    labels[:16, :16, :32] = 0
    WRITERS[kind](tmp_path / "a b#1/é", labels)
    server.has_ranges = has_ranges
    volume = mixgraph.open(f"{server.url}/a b%231/é")
    assert np.array_equal(volume[:], labels)
    assert volume.spacing == mixgraph.open("a b#1/é").spacing


def test_a_server_without_ranges_sends_each_shard_once(server, tmp_path, labels):
    WRITERS["zarr shards"](tmp_path / "a", labels)
    server.has_ranges = False
    mixgraph.open(f"{server.url}/a")[:]
    shards = [exchange.path for exchange in server.requests if "/c/" in exchange.path]
    assert len(shards) == len(set(shards)) == 12


@pytest.mark.parametrize(
    ("kind", "form"),
    [("precomputed", "precomputed://{}/"), ("zarr 3", "zarr3://{}"), ("n5", "{}/|n5:"), ("zarr 2", "{}/.zarray")],
)
def test_neuroglancers_forms_are_addresses(server, tmp_path, labels, kind, form):
    WRITERS[kind](tmp_path / "a", labels)
    rows, _ = command("query", form.format(f"{server.url}/a"))
    assert {int(row.split(",")[0]): int(row.split(",")[1]) for row in rows.split()[1:]} == counted(labels)


def test_a_group_is_searched_by_its_consolidated_metadata_or_needs_a_dataset(server, tmp_path, labels):
    zarr.create_group("a", zarr_format=2).create_group("inner").create_array("seg", data=labels)
    with pytest.raises(ValueError, match="cannot list.*--dataset"):
        mixgraph.open(f"{server.url}/a")
    assert np.array_equal(mixgraph.open(f"{server.url}/a", dataset="inner/seg")[:], labels)
    zarr.consolidate_metadata("a", zarr_format=2)
    assert np.array_equal(mixgraph.open(f"{server.url}/a")[:], labels)


def test_chunks_under_other_names_are_found_and_none_at_all_is_a_warning(server, tmp_path, labels):
    write_zarr(tmp_path / "a", labels, zarr_format=2, chunk_key_encoding={"name": "v2", "separator": "/"})
    metadata = json.loads((tmp_path / "a/.zarray").read_text())
    del metadata["dimension_separator"]
    (tmp_path / "a/.zarray").write_text(json.dumps(metadata))
    assert np.array_equal(mixgraph.open(f"{server.url}/a")[:], labels)
    write_zarr(tmp_path / "empty", labels * 0)
    with pytest.warns(mixgraph.MixgraphWarning, match="none of the chunks"):
        assert not mixgraph.open(f"{server.url}/empty")[:].any()


def test_a_roi_fetches_only_its_chunks_and_these_at_once(server, tmp_path, labels):
    write_zarr(tmp_path / "a", labels)
    # Each of the eight waits for all the others.
    together = threading.Barrier(8, timeout=10)
    server.change = lambda exchange: "/c/" in exchange.path and together.wait()
    command("export", f"{server.url}/a", "--roi", "20:40,17:33,30:35", "-o", "cut.npy")
    assert np.array_equal(np.load("cut.npy"), labels[30:35, 17:33, 20:40])
    chunks = [exchange.path for exchange in server.requests if exchange.path.split("/")[-1][0].isdigit()]
    assert sorted(chunks) == [f"/a/c/{z}/{y}/{x}" for z in (1, 2) for y in (1, 2) for x in (1, 2)]


@pytest.mark.parametrize("kind", ["precomputed", "zarr shards"])
@pytest.mark.parametrize(
    ("coding", "pack"), [("gzip", lambda body: gzip.compress(body, mtime=0)), ("deflate", zlib.compress)]
)
def test_a_content_encoding_is_undone_even_where_ranges_are_of_the_packed_bytes(
    server, tmp_path, labels, kind, coding, pack
):
    WRITERS[kind](tmp_path / "a", labels)
    server.content = lambda exchange, body: exchange.headers.update({"Content-Encoding": coding}) or pack(body)
    assert np.array_equal(mixgraph.open(f"{server.url}/a")[:], labels)


def cut_short(exchange):
    exchange.headers["Content-Length"], exchange.body = len(exchange.body), exchange.body[:-5]


def cut_without_length(exchange):
    exchange.headers["Content-Length"], exchange.body = None, exchange.body[:-5]


FAULTS = {
    "403 Forbidden": answer(403),
    "401 Unauthorized": answer(401),
    "410 Gone": answer(410),
    "204 No Content": answer(204),
    "503 Service Unavailable, in each of 5 tries": answer(503),
    "timed out.*3 tries": lambda exchange: time.sleep(1.5),
    "cut short": cut_short,
    "truncated|damaged|cut short": cut_without_length,
    "Content-Encoding": lambda exchange: exchange.headers.update({"Content-Encoding": "compress"}),
    "in a circle": answer(302, Location=CHUNK),
    "no web address": answer(302, Location="file:///a/c/0/0/0"),
}


@pytest.mark.parametrize("cause", FAULTS)
def test_a_chunk_that_cannot_be_had_is_an_error_that_names_it(server, tmp_path, labels, monkeypatch, cause):
    write_zarr(tmp_path / "a", labels)
    monkeypatch.setenv("MIXGRAPH_TIMEOUT", "1")
    server.change = on(CHUNK, FAULTS[cause])
    with pytest.raises((OSError, ValueError), match=f"chunk c/1/1/1: .*({cause})"):
        mixgraph.build(f"{server.url}/a", "out.mxg")
    assert sum(exchange.path == CHUNK for exchange in server.requests) <= 9 and not list(tmp_path.glob("out*"))


def test_only_not_found_is_an_absent_chunk_and_passing_faults_are_tried_again(server, tmp_path, labels):
    write_zarr(tmp_path / "a", labels)
    faults = iter([answer(429, **{"Retry-After": "0"}), cut_short, answer(500)])
    server.change = on(CHUNK, lambda exchange: next(faults, lambda _: None)(exchange))
    assert np.array_equal(mixgraph.open(f"{server.url}/a")[:], labels)
    server.change, labels[16:32, 16:32, 16:32] = on(CHUNK, answer(404)), 0
    assert np.array_equal(mixgraph.open(f"{server.url}/a")[:], labels)


@pytest.mark.parametrize("path", ["/a/labels/.zattrs", "/a/labels/cells/.zattrs", "/a/labels/cells/0/.zattrs"])
@pytest.mark.parametrize("status", [403, 418])
def test_metadata_that_cannot_be_had_is_not_passed_over(server, tmp_path, labels, path, status):
    WRITERS["ome"](tmp_path / "a", labels)
    server.change = on(path, answer(status))
    with pytest.raises(OSError, match=f"{path[3:]}: .*{status}"):
        mixgraph.open(f"{server.url}/a")


def test_a_server_that_refuses_what_it_lacks_gives_a_full_store_but_no_absent_chunk(server, tmp_path, labels):
    write_zarr(tmp_path / "a", labels, zarr_format=2)
    server.change = lambda exchange: exchange.status == 404 and answer(403)(exchange)
    with pytest.warns(mixgraph.MixgraphWarning, match="refuses files that it does not have"):
        volume = mixgraph.open(f"{server.url}/a")
    assert np.array_equal(volume[:], labels)
    (tmp_path / "a/1.1.1").unlink()
    with pytest.raises(PermissionError, match="chunk 1.1.1"):
        volume[:]


@pytest.mark.parametrize(
    ("name", "error", "cause"),
    [
        ("no.zarr", FileNotFoundError, "no Zarr"),
        ("no.mxg", FileNotFoundError, "404"),
        ("a.nii.gz", ValueError, "download"),
    ],
)
def test_an_address_without_a_volume_says_so(server, name, error, cause):
    with pytest.raises(error, match=cause):
        mixgraph.open(f"{server.url}/{name}")


@pytest.mark.parametrize("name", ["a.mxg", "4711"])
def test_a_graph_is_queried_drawn_and_copied_as_the_local_one(server, tmp_path, noisy, name):
    local = mixgraph.build(noisy, "a.mxg")
    (tmp_path / "4711").write_bytes(file := (tmp_path / "a.mxg").read_bytes())
    remote, box = mixgraph.open(f"{server.url}/{name}"), np.s_[3:40, 10:30, 70:90]
    assert counts(remote.query(box)) == counted(noisy[box])
    look = {"size": (150, 120), "slice": "z=5"}
    assert np.abs(np.asarray(remote.render(**look), int) - np.asarray(local.render(**look))).max() <= 1
    assert server.sent_bytes() < 0.75 * len(file)
    mixgraph.build(remote, "copy.mxg")
    assert (tmp_path / "copy.mxg").read_bytes() == file


def test_a_graph_is_downloaded_once_where_there_are_no_ranges_or_it_is_whole(server, noisy):
    mixgraph.build(noisy, "a.mxg")
    command("build", "a.mxg", "--form", "whole", "-o", "whole.mxg")
    assert counts(mixgraph.open(f"{server.url}/whole.mxg").query()) == counted(noisy)
    server.has_ranges, server.requests = False, []
    with pytest.warns(mixgraph.MixgraphWarning, match="all of it has been downloaded"):
        assert np.array_equal(mixgraph.open(f"{server.url}/a.mxg")[:], noisy)
    assert len(server.requests) == 1


def test_a_small_query_of_pinky40_fetches_at_most_a_fifth_of_its_file(server, tmp_path, real_data):
    source = mixgraph.open(real_data / "pinky40/pinky40.nrrd")
    mixgraph.build(source, "a.mxg")
    # The second box touches eight pages at every level.
    for box in [np.s_[100:150, 200:250, 300:350], np.s_[231:281, 231:281, 231:281]]:
        server.requests = []
        assert counts(mixgraph.open(f"{server.url}/a.mxg").query(box)) == counted(source[box])
        assert server.sent_bytes() <= (tmp_path / "a.mxg").stat().st_size / 5


@pytest.mark.parametrize("tell", ["tag", "time", "length", "absence"])
def test_a_graph_that_changes_while_it_is_open_is_noticed(server, tmp_path, noisy, tell):
    mixgraph.build(noisy, "a.mxg")
    path, now = tmp_path / "a.mxg", ["Mon, 01 Jun 2026 00:00:00 GMT"]
    if tell != "tag":
        server.change = lambda exchange: exchange.headers.update({"ETag": None, "Last-Modified": now[0]})
    volume = mixgraph.open(f"{server.url}/a.mxg")
    # The pages stay sound, so no checksum can tell.
    path.write_bytes(
        {"tag": b"?" + path.read_bytes()[1:], "length": path.read_bytes() + b"?"}.get(tell, path.read_bytes())
    )
    if tell == "time":
        now[0] = "Tue, 02 Jun 2026 00:00:00 GMT"
    if tell == "absence":
        path.unlink()
    with pytest.raises(OSError, match="has changed on the server"):
        volume.query(np.s_[70:80, 70:80, 70:80])


def test_a_shard_that_vanishes_after_its_index_is_no_absent_chunk(server, tmp_path, labels):
    WRITERS["zarr shards"](tmp_path / "a", labels)
    server.change = on("/a/c/0/0/0", lambda _: (tmp_path / "a/c/0/0/0").unlink(missing_ok=True))
    with pytest.raises(OSError, match="has changed on the server"):
        mixgraph.open(f"{server.url}/a")[:]


def test_a_wrong_range_is_an_error(server, noisy):
    mixgraph.build(noisy, "a.mxg")
    server.change = lambda exchange: exchange.headers.update({"Content-Range": "bytes 1-8192/999999"})
    with pytest.raises(OSError, match="another range"):
        mixgraph.open(f"{server.url}/a.mxg")


def test_a_large_store_that_cannot_be_listed_is_never_taken_from_the_cache(server, tmp_path, labels):
    array = write_zarr(tmp_path / "a", labels)
    for _ in range(2):
        assert counts(mixgraph.open(f"{server.url}/a", host_memory="16K").query()) == counted(array[:])
        array[:5] = 99


def test_a_stopped_build_goes_on_with_the_chunks_that_it_lacks(server, tmp_path, long_labels):
    write_zarr(tmp_path / "a", long_labels, chunks=(12, 20, 512))
    mixgraph.build("a", "local.mxg")
    server.change = on("/a/c/0/0/3", answer(403))
    with pytest.raises(PermissionError):
        mixgraph.build(f"{server.url}/a", "out.mxg")
    server.change, server.requests = lambda _: None, []
    with pytest.warns(mixgraph.MixgraphWarning, match="cannot say whether the voxels have changed"):
        mixgraph.build(f"{server.url}/a", "out.mxg")
    assert (tmp_path / "out.mxg").read_bytes() == (tmp_path / "local.mxg").read_bytes()
    assert [exchange.path for exchange in server.requests if "/c/" in exchange.path] == ["/a/c/0/0/3", "/a/c/0/0/4"]


def test_no_name_in_a_store_leads_to_another_host_or_a_local_file(server, tmp_path, labels):
    write_precomputed(tmp_path / "private/a", labels)
    (public := tmp_path / "public/a").mkdir(parents=True)
    server.folder, info = public.parent, json.loads((tmp_path / "private/a/info").read_text())
    with Server(tmp_path / "private") as other:
        chunks = f"a/{info['scales'][0]['key']}"
        for key in [f"{other.url}/{chunks}", f"//{other.host}/{chunks}", f"@{other.host}/{chunks}", f"../../private/{chunks}",
                    f"%2e%2e/%2e%2e/private/{chunks}", f"{tmp_path}/private/{chunks}", f"file://{tmp_path}/private/{chunks}"]:  # fmt: skip
            info["scales"][0]["key"], info["segment_properties"] = key, f"{other.url}/names"
            (public / "info").write_text(json.dumps(info))
            with pytest.raises((ValueError, mixgraph.MixgraphWarning), match="another host|none of the chunks"):
                mixgraph.open(f"{server.url}/a")[:16, :16, :16]
        assert not other.requests


def test_a_redirect_leaves_the_host_only_if_that_is_allowed_and_takes_no_password(
    server, tmp_path, labels, monkeypatch
):
    write_zarr(tmp_path / "a", labels)
    with Server(tmp_path) as other:
        server.change = lambda exchange: answer(307, Location=other.url + exchange.path)(exchange)
        with pytest.raises(OSError, match=f"another host, {other.host}"):
            mixgraph.open(f"http://me:word@{server.host}/a")
        assert not other.requests
        monkeypatch.setenv("MIXGRAPH_ALLOWED_HOSTS", f"example.org,{other.host}")
        assert np.array_equal(mixgraph.open(f"http://me:word@{server.host}/a")[:], labels)
        assert all("authorization" in exchange.asked for exchange in server.requests)
        assert not any("authorization" in exchange.asked for exchange in other.requests)


def test_an_image_is_read_from_an_address_but_a_scene_leads_to_no_other_host(server, tmp_path, labels):
    image = np.random.default_rng(2).integers(0, 255, labels.shape, np.uint8)
    write_ome(tmp_path / "a", labels, image)
    (tmp_path / "scene.toml").write_text(f'image = "{server.url}/a"\n')
    local, expected = mixgraph.open("a"), [image[labels == id].mean() for id in np.unique(labels)]
    with pytest.raises(ValueError, match="another host unasked"):
        local.segments(scene="scene.toml")
    assert not server.requests
    remote = mixgraph.open(f"{server.url}/a")
    for measures in [remote.segments(), remote.segments(scene="scene.toml"), local.segments(image=f"{server.url}/a")]:
        assert measures["mean_intensity"] == pytest.approx(expected)


def test_a_token_goes_with_every_request_and_into_no_message(server, tmp_path, labels):
    write_zarr(tmp_path / "a", labels)
    address = f"http://me:SECRET@{server.host}/a?token=SECRET"
    assert "SECRET" not in repr(mixgraph.open(address))
    server.change = on(
        CHUNK, lambda exchange: (answer(403)(exchange), setattr(exchange, "body", b"<Code>SECRET</Code>"))
    )
    flags = ["--image", "--table", "--scene", "--merge"]
    for words in [["query", address], ["query", "a", "--boxes", address], *(["segments", "a", flag, address] for flag in flags)]:
        _, messages = command(*words, code=1)
        assert f"{server.host}/a" in messages and "SECRET" not in messages
    assert {exchange.query for exchange in server.requests} == {"token=SECRET"}


def test_https_needs_a_certificate_that_the_system_trusts(tmp_path, labels, monkeypatch):
    write_zarr(tmp_path / "a", labels)
    key, now = ec.generate_private_key(ec.SECP256R1()), datetime.datetime.now(datetime.UTC)
    name = x509.Name.from_rfc4514_string("CN=test")
    day = datetime.timedelta(1)
    certificate = x509.CertificateBuilder(name, name, key.public_key(), 1, now - day, now + day).add_extension(
        x509.SubjectAlternativeName([x509.IPAddress(ipaddress.ip_address("127.0.0.1"))]), False
    )
    pem = serialization.Encoding.PEM
    (tmp_path / "cert.pem").write_bytes(certificate.sign(key, hashes.SHA256()).public_bytes(pem))
    (tmp_path / "key.pem").write_bytes(
        key.private_bytes(pem, serialization.PrivateFormat.PKCS8, serialization.NoEncryption())
    )
    tls = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    tls.load_cert_chain("cert.pem", "key.pem")
    with Server(tmp_path, tls) as server:
        with pytest.raises(OSError, match="no secure connection"):
            mixgraph.open(f"{server.url}/a")
        monkeypatch.setenv("SSL_CERT_FILE", str(tmp_path / "cert.pem"))
        assert np.array_equal(mixgraph.open(f"{server.url}/a")[:], labels)
