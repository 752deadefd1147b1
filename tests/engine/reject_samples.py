"""A made-up Virginia request, in pieces."""

VIRGINIA = "va-814-enrollment"
HEADING = "BGN*13*R1*20260302~N1*8S*WIRES*1*111222333**40~N1*SJ*SUN*1*444555666**41~N1*8R*QUILL,ADA~"
ENROLLMENT = "LIN*L1*SH*EL*SH*CE~ASI*7*021~REF*12*5550001~REF*BLT*LDC~REF*PC*DUAL~DTM*129*20260301~AMT*7N*1~"
USAGE = "LIN*L2*SH*EL*SH*HU~ASI*7*029~REF*12*5550001~"


def request(*pieces):
    body = "".join(pieces)
    return f"ST*814*0001~{body}SE*{body.count('~') + 2}*0001~"


def enveloped(*transactions):
    return (
        "ISA*00*          *00*          *01*444555666      *01*111222333      *260302*0900*U*00401*000000001*0*P*>~"
        f"GS*GE*444555666*111222333*20260302*0900*1*X*004010~{''.join(transactions)}"
        f"GE*{len(transactions)}*1~IEA*1*000000001~"
    )


def number_of(reply):
    return int(reply.split("*")[13])


def reasons(reject):
    """The codes given for each service."""
    found = {}
    for values in (segment.strip().split("*") for segment in reject.split("~")):
        if values[0] == "LIN":
            codes = found[values[5]] = []
        elif values[:2] == ["REF", "7G"]:
            codes.append(values[2])
    return found
