"""S3 as moto serves it, and Google's buckets and both metadata services as the tests' own server does."""

import json
import urllib.request
import uuid

import boto3
import mixgraph
import numpy as np
import pytest
from conftest import command, counted, counts
from moto.server import ThreadedMotoServer
from stores import WRITERS, write_zarr
from web import Server

pytestmark = pytest.mark.filterwarnings("ignore:.*(voxel size|spacing)")


@pytest.fixture(scope="module")
def moto():
    server = ThreadedMotoServer("127.0.0.1", 0, verbose=False)
    server.start()
    yield "http://{}:{}".format(*server.get_host_and_port())
    server.stop()


class Bucket:
    def __init__(self, endpoint):
        self.endpoint, self.name = endpoint, uuid.uuid4().hex
        self.s3 = self.client("s3")
        self.s3.create_bucket(Bucket=self.name, ACL="public-read")

    def client(self, service):
        keys = {"aws_access_key_id": "setup", "aws_secret_access_key": "setup"}
        return boto3.client(service, "us-east-1", endpoint_url=self.endpoint, **keys)

    def upload(self, path, acl="public-read"):
        for file in [path] if path.is_file() else filter(lambda file: file.is_file(), path.rglob("*")):
            self.s3.put_object(
                Bucket=self.name, Key=str(file.relative_to(path.parent)), Body=file.read_bytes(), ACL=acl
            )
        return f"s3://{self.name}/{path.name}"

    def check_signatures(self, is_strict):
        count = b"0" if is_strict else b"inf"
        request = urllib.request.Request(f"{self.endpoint}/moto-api/reset-auth", count, {"Content-Type": "text/plain"})
        urllib.request.urlopen(request).close()


@pytest.fixture
def bucket(moto, monkeypatch):
    monkeypatch.setenv("AWS_ENDPOINT_URL", moto)
    made = Bucket(moto)
    yield made
    made.check_signatures(False)


@pytest.mark.parametrize("kind", WRITERS)
def test_a_public_bucket_needs_no_credentials(bucket, tmp_path, labels, kind):
    labels[:16, :16, :32] = 0
    WRITERS[kind](tmp_path / "a+b & é", labels[:20])
    assert np.array_equal(mixgraph.open(bucket.upload(tmp_path / "a+b & é"))[:], labels[:20])


def test_a_group_is_listed_and_a_missing_bucket_is_named(bucket, tmp_path, labels):
    for name in ["one", "two & more"]:
        write_zarr(tmp_path / "a.zarr/inner" / name, labels, chunks=labels.shape)
    with pytest.raises(ValueError, match="(?s)2 arrays.*inner/one.*inner/two & more"):
        mixgraph.open(bucket.upload(tmp_path / "a.zarr"))
    with pytest.raises(OSError, match="no such bucket"):
        mixgraph.open("s3://missing/a.zarr")


def test_a_private_bucket_checks_the_signature_and_no_message_has_a_key(bucket, tmp_path, labels, monkeypatch):
    mixgraph.build(labels, "a.mxg")
    write_zarr(tmp_path / "store", labels)
    graph, store = bucket.upload(tmp_path / "a.mxg", "private"), bucket.upload(tmp_path / "store", "private")
    for address in [graph, store]:
        with pytest.raises(PermissionError, match="AWS_ACCESS_KEY_ID"):
            mixgraph.open(address)

    iam, rights = bucket.client("iam"), {"Effect": "Allow", "Action": "s3:*", "Resource": "*"}
    iam.create_user(UserName=bucket.name)
    policy = json.dumps({"Version": "2012-10-17", "Statement": [rights]})
    iam.put_user_policy(UserName=bucket.name, PolicyName="all", PolicyDocument=policy)
    key = iam.create_access_key(UserName=bucket.name)["AccessKey"]
    name, secret = key["AccessKeyId"], key["SecretAccessKey"]
    bucket.check_signatures(True)
    (tmp_path / ".aws").mkdir()
    (tmp_path / ".aws/credentials").write_text(f"[lab]\naws_access_key_id = {name}\naws_secret_access_key = {secret}\n")
    monkeypatch.setenv("AWS_PROFILE", "lab")
    assert counts(mixgraph.open(graph).query()) == counted(labels)
    monkeypatch.delenv("AWS_PROFILE")
    monkeypatch.setenv("AWS_ACCESS_KEY_ID", name)
    monkeypatch.setenv("AWS_SECRET_ACCESS_KEY", secret)
    assert np.array_equal(mixgraph.open(store)[:], labels)
    monkeypatch.setenv("AWS_SECRET_ACCESS_KEY", "WRONG" + secret)
    _, messages = command("query", graph, code=1)
    assert "SignatureDoesNotMatch" in messages and name not in messages and secret not in messages


def test_the_cache_serves_a_bucket_until_a_chunk_changes(bucket, tmp_path, labels, capsys):
    array = write_zarr(tmp_path / "a", labels, chunks=(20, 50, 70))
    address = bucket.upload(tmp_path / "a")
    for note in ["building", "using", "building"]:
        assert counts(mixgraph.open(address, host_memory="16K").query()) == counted(array[:])
        assert note in capsys.readouterr().err
        if note == "using":
            array[:3] = 99
            bucket.upload(tmp_path / "a")


def give_credentials(exchange):
    amazon = {"Code": "Success", "AccessKeyId": "MACHINE", "SecretAccessKey": "s", "Token": "t"}
    google = {"access_token": "MACHINE", "expires_in": 3600, "token_type": "Bearer"}
    text = json.dumps({**amazon, **google, "Expiration": "2999-01-01T00:00:00Z"})
    exchange.status, exchange.body = 200, b"role" if exchange.path.endswith(("/", "api/token")) else text.encode()


@pytest.mark.parametrize("scheme", ["s3", "gs"])
def test_a_metadata_service_is_asked_only_if_that_is_turned_on(server, tmp_path, labels, monkeypatch, scheme):
    write_zarr(tmp_path / "bucket/a", labels)
    monkeypatch.setenv("AWS_ENDPOINT_URL", server.url)
    monkeypatch.setenv("STORAGE_EMULATOR_HOST", server.host)
    with Server(tmp_path) as metadata:
        metadata.change = give_credentials
        monkeypatch.setenv("AWS_EC2_METADATA_SERVICE_ENDPOINT", metadata.url)
        monkeypatch.setenv("GCE_METADATA_HOST", metadata.host)
        for is_on in [False, True]:
            monkeypatch.setenv("MIXGRAPH_INSTANCE_CREDENTIALS", str(int(is_on)))
            server.requests = []
            assert np.array_equal(mixgraph.open(f"zarr://{scheme}://bucket/a")[:], labels)
            assert bool(metadata.requests) == is_on
            assert {"MACHINE" in exchange.asked.get("authorization", "") for exchange in server.requests} == {is_on}


def test_a_bucket_in_another_region_and_stale_keys_do_not_keep_public_data_away(server, tmp_path, labels, monkeypatch):
    write_zarr(tmp_path / "bucket/a", labels)
    for name, value in [("ENDPOINT_URL", server.url), ("ACCESS_KEY_ID", "key"), ("SECRET_ACCESS_KEY", "secret")]:
        monkeypatch.setenv(f"AWS_{name}", value)

    def redirect(exchange):
        if "/eu-west-2/" not in exchange.asked.get("authorization", ""):
            exchange.status, exchange.body, exchange.headers = 301, b"", {"x-amz-bucket-region": "eu-west-2"}

    def refuse(exchange):
        if "authorization" in exchange.asked:
            exchange.status, exchange.body = 403, b"<Code>InvalidAccessKeyId</Code>"

    for server.change in [redirect, refuse]:
        assert np.array_equal(mixgraph.open("s3://bucket/a")[:], labels)
