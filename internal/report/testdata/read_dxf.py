"""Print what ezdxf finds in a DXF file, as JSON. Any flaw is an error."""
import json
import sys

import ezdxf
from ezdxf.lldxf.encoding import decode_dxf_unicode

drawing = ezdxf.readfile(sys.argv[1])
audit = drawing.audit()
if audit.errors or audit.fixes:
    sys.exit("; ".join(flaw.message for flaw in audit.errors + audit.fixes))

layers = {layer.dxf.name: [] for layer in drawing.layers}
for entity in drawing.modelspace():
    if entity.dxftype() == "TEXT":
        found = decode_dxf_unicode(entity.dxf.text)
    elif entity.dxftype() == "LINE":
        found = " ".join(f"{end.x:g},{end.y:g}" for end in (entity.dxf.start, entity.dxf.end))
    else:
        assert entity.is_closed
        found = " ".join(f"{point.x:g},{point.y:g}" for point in entity.points())
    layers[entity.dxf.layer].append(found)
json.dump(layers, sys.stdout)
