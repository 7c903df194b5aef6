"""Starts MiniStack with Lambda's own error names, and CloudFormation's random names.

MiniStack 1.5.33 reports every thrown error and every dead process as Runtime.HandlerError, and a throttle
as Lambda.Unknown. The state machines choose what to retry by name, so the rig restores the names that AWS
documents.

It also gives a stack's secrets, log groups and policies the same names as the last stack of that name, so
that they overwrite those that were kept. AWS draws new names. And it refuses a bucket's name as taken even
when the change set imports that bucket.

It checks the reading of log events, and of a dashboard, against other ARNs than AWS does, so that a grant on one log
group or one dashboard never applies. No other behaviour of a service is changed.
"""

import re
import uuid

from ministack import app
from ministack.core import iam_actions
from ministack.services import lambda_svc
from ministack.services.cloudformation import changesets, provisioners

execute = lambda_svc._execute_function_with_config_scope


def execute_with_error_names(function, event):
    result = execute(function, event)
    body = result.get("body")
    if result.get("throttle"):
        body["errorType"] = "Lambda.TooManyRequestsException"
    elif result.get("error") and isinstance(body, dict) and body.get("errorType") == "Runtime.HandlerError":
        message = body["errorMessage"]
        thrown = re.search(rf"^(\w+): {re.escape(message)}", result.get("log", ""), re.MULTILINE)
        if message == "Worker process died":
            body["errorType"] = "Runtime.ExitError"
        elif thrown:
            body["errorType"] = thrown.group(1)
    return result


def with_random_name(create):
    def create_with_seed(*arguments):
        if not provisioners._NAME_SEED.get():
            provisioners._NAME_SEED.set(uuid.uuid4().hex[:8])
        return create(*arguments)

    return create_with_seed


find_existing = changesets._existing_resources
name_conflict = provisioners.s3_bucket_name_conflict
imported_buckets = set()


def note_imports(changes, template):
    found = find_existing(changes, template)
    imported_buckets.update(entry["ResourceIdentifier"].get("BucketName") for entry in found)
    return found


resource_arn = iam_actions.extract_resource_arn


def resource_arn_as_on_aws(service, method, path, headers, body, query, region, account):
    arn = resource_arn(service, method, path, headers, body, query, region, account)
    if headers.get("x-amz-target", "").endswith(".FilterLogEvents"):
        return f"{arn}:log-stream:"
    dashboard = service == "monitoring" and iam_actions._param(body, query, "DashboardName")
    return f"arn:aws:cloudwatch::{account}:dashboard/{dashboard}" if dashboard else arn


iam_actions.extract_resource_arn = resource_arn_as_on_aws
changesets._existing_resources = note_imports
provisioners.s3_bucket_name_conflict = lambda name: None if name in imported_buckets else name_conflict(name)
for kind in ("AWS::SecretsManager::Secret", "AWS::Logs::LogGroup", "AWS::IAM::ManagedPolicy"):
    handlers = provisioners._RESOURCE_HANDLERS[kind]
    handlers["create"] = with_random_name(handlers["create"])
lambda_svc._execute_function_with_config_scope = execute_with_error_names
# With TLS it would also take port 443, which only Cognito needs.
app._port_is_bindable = lambda *_: False
app.main()
