"""A secret that the environment lacks is looked for among Prefect's Secret blocks."""

from headway.schemas.errors import StudyError
from headway.schemas.text.secrets import block_name


def prefect_secret(name: str) -> str | None:
    """Return the value of a secret's block, or None if there is no such block or no server."""
    # Prefect takes seconds to import, which a study whose secrets are all at hand is spared.
    from prefect.blocks.system import Secret
    from prefect.client.orchestration import get_client
    from prefect.exceptions import ObjectNotFound
    from prefect.settings import PREFECT_API_URL

    if not PREFECT_API_URL.value():
        return None
    block = block_name(name)
    try:
        with get_client(sync_client=True) as client:
            document = client.read_block_document_by_name(block, Secret.get_block_type_slug())
    except ObjectNotFound:
        return None
    except Exception as error:  # Its text is left out, since it may quote the server's reply.
        raise StudyError(
            f"the secret {name} is not in the environment, and the Prefect server cannot be asked "
            f"for the block '{block}' ({type(error).__name__})."
        ) from None
    value = document.data.get("value")
    if not isinstance(value, str | int):
        raise StudyError(f"the Secret block '{block}' should hold text.")
    return str(value)
