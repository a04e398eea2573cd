"""What skeletons, trackers and marker sets call the parts of the body.

Each entry lists its choices, best first, in lower case and without side or punctuation. `a+b` is
the point halfway between two. A joint's name means the joint. A bone's name means the joint at
which the bone starts, as in every animation skeleton.
"""


def _choices(text: str) -> tuple[tuple[str, ...], ...]:
    return tuple(tuple(choice.split("+")) for choice in text.split())


JOINTS = {
    "shoulder": _choices(
        "sjc shoulderjc glenohumeral shoulder shldr shld sho acr acromion acromium sae caj saj "
        "sac sat ac acrom gh shouldertop fsh+bsh shoulderfront+shoulderback sh shou shoulderback "
        "saa"
    ),
    "elbow": _choices(
        "ejc elbowjc elbow+elbowmedial elbow elb+melb elb lel+mel lel hle+hme hle lelbow+melbow "
        "elbowlateral+elbowmedial elbowlat+elbowmed elbl+elbm elbowout+elbowin elbowout "
        "elbowlateral elbowlat armlatepicondyle+armmedepicondyle lateralelbow+medialelbow "
        "lateralelbow latelbow+medelbow latelbow lelbow lee+mee lee elblat+elbmed elblat el+em "
        "ell+elm el elbl lhe+mhe lhe epil+epim uoa olecranon"
    ),
    "wrist": _choices(
        "wjc wristjc wra+wrb faradius+faulna wristin+wristout iwr+owr rsp+usp rsp+uhe "
        "lwrist+mwrist wristlateral+wristmedial wristlat+wristmed wristradius+wristulna wrr+wru "
        "wrl+wrm lateralwrist+medialwrist latwrist+medwrist wristrad+wristuln "
        "wristthumb+wristpinky lw+mw w1+w2 wr1+wr2 rs+us rad+uln wrist handwrist wri wr wrs wra "
        "wrb wristout radialstyloid+ulnarstyloid rsp usp uhe faradius faulna w1 w2"
    ),
    "hip": _choices(
        "hjc hipjc asi+asi+psi asis+asis+psis ias+ias+ips fwt+bwt waistfront+waistback hip gtr "
        "gtro troc gt trochanter greatertrochanter ftc asi asis ias fwt waistfront"
    ),
    "knee": _choices(
        "kjc kneejc knee+kneemedial knee+mknee knee kne lfc+mfc lfcv+mfcv lfc fle+fme fle kneeout "
        "kneelateral+kneemedial kneelat+kneemed kneelateral kneelat "
        "kneelatepicondyle+kneemedepicondyle lateralknee+medialknee lateralknee latknee+medknee "
        "latknee lek+mek lek kn knl+knm lknee"
    ),
    "ankle": _choices(
        "ajc anklejc ankle+anklemedial ankle+mankle ankle ank lmal+mmal lmalv+mmalv lmal fal+tam "
        "fal ankleout anklelateral+anklemedial anklelat+anklemed anklelateral anklelat "
        "latmalleolus+medmalleolus latmalleolus lateralankle+medialankle lateralankle "
        "latankle+medankle latankle lm+mm lm an lankle"
    ),
}
BONES = {
    "shoulder": _choices("upperarm uparm uarm armupper shldrbend upperarmbend humerus bicep arm"),
    "elbow": _choices("forearm lowerarm lowarm loarm farm armlower forearmbend radius ulna arm"),
    "wrist": _choices("hand palm"),
    "hip": _choices("upleg upperleg legupper thigh thighbend femur leg"),
    "knee": _choices("lowerleg lowleg loleg leglower shin calf shank tibia leg"),
    "ankle": _choices("foot talus"),
}
#: Tables made from Acclaim skeletons give each bone's name to the joint at which it ends.
BONE_ENDS = {
    "shoulder": _choices("clavicle"),
    "elbow": _choices("humerus"),
    "wrist": _choices("wrist"),
    "hip": _choices("hipjoint hip"),
    "knee": _choices("femur"),
    "ankle": _choices("tibia"),
}
#: The knuckles, or some other point on the hand's axis.
MIDDLE_FINGER = _choices("handmiddle middleproximal middlefinger fingermiddle fmiddle middle mid")
HAND = MIDDLE_FINGER + _choices(
    "finger2 hand palm index+pinky fin hm2+hm5 hm2 hmc2 hlm5 ihand+ohand handout handtip fingers "
    "finger handindex index topofhand"
)
#: Anything on the thumb's side of the wrist.
THUMB = _choices(
    "handthumb thumbproximal thumb finger0 wra faradius wristradius wrr rsp iwr wristin "
    "radialstyloid"
)
EAR = _choices("ear fhd+bhd ah+ph fhd auricularis")
EYE = _choices("eye")
CENTRAL = {
    "pelvis": _choices("pelvis hips hipcenter hipcentre midhip spinebase hip"),
    "neck": _choices("shouldercenter shouldercentre spineshoulder c7+clav cv7+sjn neck"),
    "head": _choices("head headtop tophead topofhead"),
}
#: Points that lie in front of the ankle, and of the head.
TOE = _choices(
    "toe toes toebase footindex ball fm2 fmt2 mt2 fm1+fm5 fmt1+fmt5 mt1+mt5 toein+toeout "
    "bigtoe+smalltoe toetip bigtoe forefoot toein mt5 foot"
)
HEEL = _choices("heel hee fcc cal calc heelback")
NOSE = _choices("nose headfront")

#: The collarbone, which some rigs start their arms from.
COLLAR = _choices("collar clavicle clav scapula")

#: Names that only sets of markers on the skin have. Beside them, no bone's name means a joint.
SKIN = {
    *("sho", "acr", "acromion", "acromium", "caj", "sae", "shouldertop", "fsh", "elb", "elbowout"),
    *("saj", "sac", "sat", "saa", "hle", "rsp", "lee", "lateralelbow", "ftc", "gtro"),
    *("asi", "asis", "ias", "fwt", "waistfront"),
}

#: Fod's sensors, which sit in the middle of a bone and not at its end.
MID_UPPER_ARM = _choices("upperarmcenter upperarmcentre upperarmmid midupperarm upperarm")
MID_FOREARM = _choices(
    "lowerarmcenter lowerarmcentre lowerarmmid midlowerarm forearmcenter forearmcentre forearmmid "
    "midforearm lowerarm forearm"
)
ABOVE_WRIST = _choices("abovewrist wrist")

PARTS = frozenset(
    part
    for choices in (
        *JOINTS.values(),
        *BONES.values(),
        *BONE_ENDS.values(),
        *CENTRAL.values(),
        *(COLLAR, HAND, THUMB, EAR, EYE, TOE, HEEL, NOSE, MID_UPPER_ARM, MID_FOREARM, ABOVE_WRIST),
    )
    for choice in choices
    for part in choice
)
