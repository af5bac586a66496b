from .errors import InputError as InputError
from .files import load as load
from .files import save as save
from .files.engines import export_material as export_material
from .project.api import Project as Project
from .records.findings import Texton as Texton
from .records.picture import Picture as Picture
from .records.step import Step as Step
from .tasks.api import denoise as denoise
from .tasks.api import find_dust as find_dust
from .tasks.api import find_texton as find_texton
from .tasks.api import inpaint as inpaint
from .tasks.api import inpaint_steps as inpaint_steps
from .tasks.api import learn as learn
from .tasks.api import make_tileable as make_tileable
from .tasks.api import segment as segment
from .tasks.api import select as select
from .tasks.api import synthesize as synthesize
from .tasks.api import uncertainty as uncertainty
from .tasks.material_api import make_material as make_material
from .tasks.material_api import mix as mix
from .tasks.material_api import resize as resize
from .tasks.sequence import find_dirt as find_dirt
from .tasks.sequence import inpaint_sequence as inpaint_sequence

__version__: str
