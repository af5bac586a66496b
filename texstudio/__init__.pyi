from .errors import InputError as InputError
from .files import load as load
from .files import save as save
from .files.engines import export_material as export_material
from .project.api import Project as Project
from .records.findings import Texton as Texton
from .records.picture import Picture as Picture
from .records.step import Step as Step
from .tasks.api.materials import make_material as make_material
from .tasks.api.materials import mix as mix
from .tasks.api.materials import resize as resize
from .tasks.api.pictures import denoise as denoise
from .tasks.api.pictures import find_dust as find_dust
from .tasks.api.pictures import find_texton as find_texton
from .tasks.api.pictures import inpaint as inpaint
from .tasks.api.pictures import inpaint_steps as inpaint_steps
from .tasks.api.pictures import learn as learn
from .tasks.api.pictures import make_tileable as make_tileable
from .tasks.api.pictures import segment as segment
from .tasks.api.pictures import select as select
from .tasks.api.pictures import synthesize as synthesize
from .tasks.api.pictures import uncertainty as uncertainty
from .tasks.api.sequences import find_dirt as find_dirt
from .tasks.api.sequences import inpaint_sequence as inpaint_sequence

__version__: str
